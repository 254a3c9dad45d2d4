// Small behaviours that any page can ask for with a data attribute.

const isTyping = (target) =>
  target.matches("input:not([type=checkbox], [type=radio]), select, textarea");

// data-key="n": pressing the key clicks a link or button, or moves to a field.
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    closeMenus();
    if (isTyping(event.target)) event.target.blur();
  }
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (isTyping(event.target) || localStorage.keys === "off") return;
  const control = document.querySelector(`[data-key="${CSS.escape(event.key)}"]`);
  if (!control) return;
  event.preventDefault();
  if (isTyping(control)) control.focus();
  else control.click();
});

// One-letter keys get in the way of speech input, so they can be switched off.
function showKeysSwitch() {
  const box = document.querySelector("[data-keys-switch]");
  if (box) box.checked = localStorage.keys !== "off";
}
showKeysSwitch();
document.addEventListener("htmx:afterSettle", showKeysSwitch);
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-keys-switch]")) localStorage.keys = target.checked ? "on" : "off";
});

// data-submit-on-change: for a filter, or a file field with nothing else to fill in.
document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
});

// data-confirm="Sure?" asks before a form is sent. data-busy="Reading…" says that it has been.
document.addEventListener("submit", (event) => {
  const { confirm: question, busy } = event.target.dataset;
  if (question && !confirm(question)) return event.preventDefault();
  const status = event.target.querySelector("[role=status]");
  if (busy && status) status.textContent = busy;
});

// data-tick-all="name": ticks or clears every box of that name in its form.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.tickAll) return;
  for (const box of target.form.querySelectorAll(`[name="${target.dataset.tickAll}"]`)) {
    box.checked = target.checked;
  }
});

// data-guard: once something is typed in this form, the browser asks before the page is left.
document.addEventListener("input", ({ target }) => {
  target.closest("[data-guard]")?.toggleAttribute("data-unsaved", true);
});
let sent;
document.addEventListener("submit", (event) => (sent = event.defaultPrevented ? null : event.target));
addEventListener("beforeunload", (event) => {
  // A grid keeps its draft, so another form of its page may be sent.
  const isAtRisk = (form) => form !== sent && !(sent && form.dataset.draft);
  if ([...document.querySelectorAll("[data-unsaved]")].some(isAtRisk)) event.preventDefault();
  sent = null;
});

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu === except;
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target.closest(".menu > summary, .menu .field")?.closest(".menu"));
  if (target.closest("[data-print]")) print();
});

// A link to a folded section unfolds it.
function unfoldTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.matches("details")) target.open = true;
}
addEventListener("hashchange", unfoldTarget);
addEventListener("load", unfoldTarget);

// A page that only waits leaves the history, or Back would return to it and be sent on again.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const next = event.detail.xhr.getResponseHeader("HX-Redirect");
  if (!next || !event.target.matches("[data-waits]")) return;
  event.preventDefault();
  location.replace(next);
});

// Without this, a part of the page that fails to update would fail in silence.
const trouble = () => document.getElementById("trouble");
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const replaced = detail.xhr.readyState === XMLHttpRequest.UNSENT;
  if (!replaced) trouble().hidden = detail.successful;
});
document.addEventListener("htmx:sendError", () => (trouble().hidden = false));
