// Other searches to try: examples, narrower patterns, looser flags, and mended mistakes.

import { byId, code, count, counted, element, formula, number } from "./dom.js";
import { FLAGS, searchLink } from "./state.js";

const hitCount = (total) => count(counted(total, "hit"));

export function showExamples({ name, total, examples }) {
  byId("corpus").textContent = `${counted(total, "formula")} in ${name}`;
  const noFlags = Object.fromEntries(FLAGS.map((flag) => [flag, false]));
  const cards = examples.map(({ q, about, math, total }) => {
    const content = [formula(math), element("span", {}, about), hitCount(total), code(q)];
    return element("li", {}, searchLink({ q, ...noFlags }, ...content));
  });
  byId("examples").replaceChildren(...cards);
}

export function showGuidanceNote(text) {
  byId("guides").replaceChildren(element("p", { class: "quiet" }, text));
  byId("guidance").hidden = false;
}

export function showGuidance({ guides, examined, is_sample }) {
  const source = is_sample ? `Suggested by the first ${counted(examined, "hit")}.` : "";
  showGuidanceNote(guides.length ? source : "There is nothing to suggest.");
  byId("guides").append(...guides.map(guide));
}

function guide({ name, math, by_operator, by_value }) {
  const question = element("span", { class: "quiet" }, "What is ", code(name), " in");
  const outlines = name.startsWith("??") ? "By length" : "By operator";
  const shelves = [shelf(outlines, by_operator), shelf("By value", by_value)];
  return element(
    "section",
    { class: "guide" },
    element("h2", {}, question, formula(math)),
    element("div", { class: "shelves" }, ...shelves),
  );
}

function shelf(title, suggestions) {
  if (suggestions.length === 0) return "";
  const items = suggestions.map(({ q, text, math, total, is_exact }) => {
    const link = searchLink({ q }, formula(math), count(number(total) + (is_exact ? "" : "+")));
    link.title = text;
    link.ariaLabel = `${text || "nothing"}, ${is_exact ? "" : "at least "}${counted(total, "hit")}`;
    return element("li", {}, link);
  });
  const list = element("ul", { class: "suggestions" }, ...items);
  return element("div", {}, element("h3", {}, title), list);
}

export function showAdvice({ missing, looser }) {
  const absent = missing.map(({ symbol, nearest }) => {
    const instead = nearest ? [" The nearest that does is ", code(nearest), "."] : [];
    return element("p", {}, code(symbol), " occurs in no formula here.", ...instead);
  });
  const offers = looser.map(({ flags, total }) => {
    const names = flags.map((flag) => `“${byId(flag).parentNode.textContent.trim()}”`);
    const changes = Object.fromEntries(flags.map((flag) => [flag, true]));
    return searchLink(changes, `Try with ${names.join(" and ")}`, hitCount(total));
  });
  const general = element("p", {}, "Try ", code("?"), " in place of the parts that may differ.");
  byId("advice").replaceChildren(...absent, ...(offers.length ? offers : [general]));
}

export function showRepairs({ repairs }) {
  const offers = repairs.map(({ q, about, total }) =>
    searchLink({ q }, about ? element("span", {}, about) : "", code(q), hitCount(total)),
  );
  byId("repairs").replaceChildren(offers.length ? "Did you mean" : "", ...offers);
}
