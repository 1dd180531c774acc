// The pattern box, the condition and the flags, and mistakes marked in place.

import { byId, code, element } from "./dom.js";
import { FLAGS, go, urlWith } from "./state.js";

const PAUSE = 150; // Milliseconds without a key before a search starts.

const box = byId("pattern");
const where = byId("where");
const underlay = byId("underlay");
let timer;

function submit(options) {
  clearTimeout(timer);
  const flags = Object.fromEntries(FLAGS.map((flag) => [flag, byId(flag).checked]));
  go(urlWith({ q: box.value, where: where.value, ...flags }), options);
}

export function showSearch(search) {
  clearTimeout(timer);
  const line = search.q.replace(/[\r\n]/g, " "); // The box would drop them, and shift positions.
  if (box.value !== line) box.value = line;
  if (where.value !== search.where) where.value = search.where;
  showCondition(Boolean(search.where) || document.activeElement === where);
  for (const flag of FLAGS) {
    // Algebra includes what the other flags do.
    const disabled = search.algebra && flag !== "algebra";
    Object.assign(byId(flag), { checked: search[flag], disabled });
  }
}

function showCondition(isShown) {
  byId("condition").hidden = !isShown;
  byId("add-condition").hidden = isShown;
}

export function clearError() {
  underlay.replaceChildren();
  byId("error").replaceChildren();
  byId("repairs").replaceChildren();
  for (const input of [box, where]) input.removeAttribute("aria-invalid");
}

export function showError({ message, position, end, parameter }) {
  clearError();
  const pieces = message.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? code(piece) : piece));
  byId("error").append(...pieces);
  if (parameter === "where") return where.setAttribute("aria-invalid", "true");
  if (position === undefined) return;
  const characters = [...box.value]; // The server counts code points, not UTF-16 units.
  const mistake = characters.slice(position, end).join("") || " ";
  underlay.append(characters.slice(0, position).join(""), element("mark", {}, mistake));
  underlay.append(characters.slice(end).join(""));
  underlay.scrollLeft = box.scrollLeft;
  box.setAttribute("aria-invalid", "true");
}

for (const input of [box, where]) {
  input.addEventListener("input", () => {
    underlay.replaceChildren();
    clearTimeout(timer);
    timer = setTimeout(submit, PAUSE, { typed: true });
  });
}

byId("add-condition").addEventListener("click", () => {
  showCondition(true);
  where.focus();
});

box.addEventListener("scroll", () => (underlay.scrollLeft = box.scrollLeft));

for (const flag of FLAGS) byId(flag).addEventListener("change", () => submit());

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
});

addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.closest('dialog, [type="text"]')) return;
  event.preventDefault();
  box.focus();
});
