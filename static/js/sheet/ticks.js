// The tick-boxes, and the buttons that act on the ticked rows.
import { counted, format } from "./numbers.js";
import { stepsAddress } from "./verdicts.js";

export function connectTicks(sheet) {
  const form = sheet.querySelector("#ticked");
  const boxes = [...sheet.querySelectorAll("[name=row]")];
  const rows = boxes.filter((box) => !("all" in box.dataset));
  const page = sheet.querySelector("[data-tick-page]");
  const ticked = () => boxes.filter((box) => box.checked);

  function show() {
    const all = ticked().find((box) => "all" in box.dataset);
    const size = (all ? [all] : ticked()).reduce((sum, box) => sum + Number(box.dataset.size), 0);
    const series = `${format(size, 0)} series`;
    for (const button of form.querySelectorAll("button")) button.disabled = size === 0;
    form.querySelector("[data-ticked]").textContent = size ? `${series} ticked` : "Tick rows to act on them together";
    page.checked = rows.every((box) => box.checked);
    page.indeterminate = !page.checked && rows.some((box) => box.checked);
    return [size, series];
  }

  sheet.addEventListener("change", ({ target }) => {
    if (target === page) for (const box of rows) box.checked = page.checked;
    show();
  });
  form.addEventListener("submit", (event) => {
    const [size, series] = show();
    const hasUnseen = event.submitter.value === "accept" && size > ticked().length;
    const question = `Accept all ${series} in ${counted(ticked().length, "ticked row")} as they stand?`;
    if (hasUnseen && !confirm(question)) event.preventDefault();
  });
  form.querySelector("[data-steps]").addEventListener("click", () => {
    location.assign(stepsAddress(sheet.querySelector(".saving"), "row", ticked().map((box) => box.value)));
  });
  show();
}
