// What is typed in a grid is kept in the browser until the server has it, and comes back with the page.

const ABOUT = ["reason", "note", "methods"];

const keyOf = (form) => `draft ${form.dataset.draft}`;

// A refused form can come back locked. Its draft was sent but not saved, and waits for the grid.
export function holdDraft(form) {
  const draft = JSON.parse(localStorage.getItem(keyOf(form)));
  if (!draft) return;
  const version = form.elements.seen.value;
  const typed = draft.typed.map(([name, value]) => [name, name === "seen" ? version : value]);
  localStorage.setItem(keyOf(form), JSON.stringify({ typed, version }));
}

export function keepDraft(form, cells, refresh) {
  const key = keyOf(form);
  const shown = form.elements.was.value.split("|");
  const version = form.elements.seen.value;
  const notice = form.querySelector("[data-restored]");
  const fields = ABOUT.map((name) => form.elements[name]).filter(Boolean);
  const edited = () => cells.filter((cell, i) => cell.value.trim() !== shown[i]);

  function store(more = {}) {
    const isTyped = edited().length > 0;
    form.toggleAttribute("data-unsaved", isTyped);
    for (const label of document.querySelectorAll("[data-when-typed]")) {
      label.dataset.otherwise ??= label.textContent;
      label.textContent = isTyped ? label.dataset.whenTyped : label.dataset.otherwise;
    }
    if (!isTyped) return localStorage.removeItem(key);
    const typed = [...edited(), ...fields, form.elements.seen].map((one) => [one.name, one.value]);
    localStorage.setItem(key, JSON.stringify({ typed, version, ...more }));
  }

  const draft = JSON.parse(localStorage.getItem(key));
  const wasSaved = draft?.sent && draft.version !== version;
  // A refused form comes back from the server with its typing in it.
  if (draft && !wasSaved && !("refused" in form.dataset)) {
    for (const [name, value] of draft.typed) {
      if (form.elements[name]) form.elements[name].value = value;
    }
    notice.hidden = edited().length === 0;
    refresh();
  }
  store();

  form.addEventListener("input", () => store());
  form.addEventListener("submit", () => store({ sent: true }));
  notice.querySelector("[data-discard]").addEventListener("click", () => {
    form.reset();
    form.elements.seen.value = version;
    notice.hidden = true;
    refresh();
  });
}
