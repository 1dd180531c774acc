// A page of hits, or of shapes.

import { byId, code, counted, element, formula, number } from "./dom.js";
import { copy } from "./listing.js";
import { makePartsClickable } from "./parts.js";
import { aboutText } from "./server.js";
import { searchLink } from "./state.js";
import { wrap } from "./wrapping.js";

export const PAGE_SIZE = 20;

const SMALLEST_SCALE = 0.75;
const MARGIN = 16; // Pixels before a match that is larger than its frame.
const FORMATS = {
  POPCORN: "popcorn",
  OpenMath: "xml",
  MathML: "mathml",
  Presentation: "presentation",
  LaTeX: "latex",
};

const unbroken = new WeakMap(); // By each formula's frame, its MathML as it came.
let fittedWidth = 0;

export function showHits(found, offset) {
  const { math, read_as, can_narrow, total, seconds, hits, shapes, shortfalls } = found;
  const cards = shapes ? shapes.map(shapeCard) : hits.map(card);
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  byId("typeset-pattern").replaceChildren(formula(math));
  byId("total").replaceChildren(
    element("strong", {}, total ? counted(total, shapes ? "shape" : "hit") : "No hits"),
    element("span", { class: "quiet" }, ` in ${time}`),
  );
  byId("read-as").replaceChildren(...(read_as ? ["LaTeX, read as ", code(read_as)] : []));
  byId("shortfalls").textContent = shortfalls.length
    ? `Hits may be missing in ${counted(shortfalls.length, "formula")}. ${shortfalls[0]}`
    : "";
  byId("results").classList.toggle("can-narrow", can_narrow);
  byId("hits-bar").hidden = cards.length === 0;
  byId("parts-hint").hidden = Boolean(shapes);
  const other = shapes ? "Show the hits" : "Group by shape";
  byId("grouping").replaceChildren(searchLink({ shapes: !shapes }, other));
  byId("hits").replaceChildren(...cards);
  byId("paging").replaceChildren(...paging(total, offset, cards.length));
  fitAll();
}

function card(hit) {
  const shown = view(hit.formula);
  const { text } = hit.formula;
  const bindings = element("ul", { class: "bindings" }, ...hit.bindings.map(binding));
  const texts = [element("summary", {}, code(hit.written || text)), hit.written && code(text)];
  return element(
    "li",
    { class: "hit" },
    element("div", { class: "origin" }, element("span", {}, linked(hit.label)), source(hit)),
    shown,
    element("details", {}, ...texts),
    element("footer", {}, bindings, expander(shown, hit.expanded), copyButtons(text)),
  );
}

/** Formulas or matches that differ only in the names of their variables, with one as an example. */
function shapeCard(shape) {
  const size = `${counted(shape.count, "time")} in ${counted(shape.files, "file")}`;
  const shown = formula(shape.math);
  const finder = searchLink({ ...shape.search, shapes: false }, code(shape.pattern));
  unbroken.set(shown, shown.firstChild);
  return element(
    "li",
    { class: "hit" },
    element("div", { class: "origin" }, element("span", {}, size), source(shape)),
    shown,
    element("p", { class: "one-line quiet" }, "As in ", code(shape.written ?? shape.example)),
    element("p", { class: "one-line finder" }, "Find ", finder),
  );
}

function view(typeset) {
  const shown = formula(typeset.math);
  unbroken.set(shown, shown.firstChild);
  if (typeset.math) makePartsClickable(shown, typeset);
  return shown;
}

/** A button that swaps a formula for the same with the bodies of its functions put in. */
function expander(shown, expanded) {
  if (!expanded) return "";
  let [present, other] = [shown, view(expanded)];
  const button = element("button", { class: "expand", "aria-pressed": false }, "Expand calls");
  button.addEventListener("click", () => {
    present.replaceWith(other);
    [present, other] = [other, present];
    button.ariaPressed = present !== shown;
    fit(present);
  });
  return button;
}

function source({ source, line }) {
  const steps = source.split("/");
  const name = linked(source, steps.length > 2 ? ["…", ...steps.slice(-2)].join("/") : source);
  return element("span", { class: "source", title: source }, name, line ? `:${line}` : "");
}

/** Only a web address becomes a link, and then it is shown whole. */
function linked(text, shortened = text) {
  const isAddress = /^https?:\/\/\S+$/i.test(text);
  return isAddress ? element("a", { href: text, rel: "noreferrer" }, text) : shortened;
}

function binding({ name, is_run, classes, math }) {
  const placeholder = code(`${is_run ? "??" : "?"}${name} =`);
  return element("li", { class: classes }, placeholder, formula(math));
}

function copyButtons(text) {
  const buttons = Object.entries(FORMATS).map(([name, format]) => {
    const button = element("button", { "aria-label": `Copy as ${name}` }, name);
    const converted = async () => (await aboutText("convert", format, text)).text;
    button.addEventListener("click", () => copy(name, converted()));
    return button;
  });
  return element("div", { class: "copy" }, "Copy ", ...buttons);
}

function paging(total, offset, shown) {
  if (shown === total) return [];
  const previous = Math.max(0, Math.min(offset, total) - PAGE_SIZE);
  const range = shown ? `${number(offset + 1)}–${number(offset + shown)}` : "Past the last";
  return [
    offset > 0 ? searchLink({ offset: previous }, "← Previous") : "",
    element("span", {}, `${range} of ${number(total)}`),
    offset + shown < total ? searchLink({ offset: offset + shown }, "Next →") : "",
  ];
}

/** A long formula shrinks a little, breaks into lines, and then scrolls to its first match. */
function fit(shown) {
  const math = unbroken.get(shown).cloneNode(true);
  shown.replaceChildren(math);
  if (shown.scrollWidth > shown.clientWidth) {
    const room = 0.97 * shown.clientWidth;
    math.style.fontSize = `${Math.max(room / shown.scrollWidth, SMALLEST_SCALE)}em`;
    wrap(math, room);
  }
  const match = shown.querySelector(".match")?.getBoundingClientRect();
  if (!match) return;
  const frame = shown.getBoundingClientRect();
  const margin = (outer, inner) => Math.max(MARGIN, (outer - inner) / 2);
  shown.scrollBy(
    match.left - frame.left - margin(frame.width, match.width),
    shown.querySelector(".lines") ? match.top - frame.top - margin(frame.height, match.height) : 0,
  );
}

function fitAll() {
  fittedWidth = byId("hits").clientWidth;
  for (const shown of byId("hits").querySelectorAll(".hit > .formula")) fit(shown);
}

addEventListener("resize", () => byId("hits").clientWidth === fittedWidth || fitAll());
