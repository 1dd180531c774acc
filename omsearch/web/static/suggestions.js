// Other searches to try: examples, narrower patterns, looser flags, and mended mistakes.

import { byId, code, count, counted, element, formula, number } from "./dom.js";
import { searchLink } from "./state.js";

const hitCount = (total) => count(counted(total, "hit"));

export function showExamples({ name, total, examples }) {
  byId("corpus").textContent = `${counted(total, "formula")} in ${name}`;
  const cards = examples.map(({ search, about, math, total }) => {
    const hits = count(counted(total, "hit") + (search.algebra ? " up to algebra" : ""));
    const content = [formula(math), element("span", {}, about), code(search.q), hits];
    return element("li", {}, searchLink({ ...search, shapes: false }, ...content));
  });
  byId("examples").replaceChildren(...cards);
}

export function showGuidanceNote(text) {
  byId("guides").replaceChildren(element("p", { class: "quiet" }, text));
  byId("guidance").hidden = false;
}

export function showGuidance({ guides, facets, examined, is_sample }) {
  const first = examined === 1 ? "hit" : counted(examined, "hit");
  const source = is_sample ? `Suggested by the first ${first}.` : "";
  showGuidanceNote(guides.length + facets.length ? source : "There is nothing to suggest.");
  byId("guides").append(...guides.map(guide));
  if (facets.length === 0) return;
  byId("guides").prepend(element("div", { class: "facets" }, ...facets.map(facet)));
}

function facet({ title, offers }) {
  const items = offers.map(({ search, text, total }) => {
    const name = element("span", { class: "value" }, text.split("/").at(-1));
    const link = searchLink(search, name, count(number(total)));
    Object.assign(link, { title: text, ariaLabel: `${text}, ${counted(total, "hit")}` });
    return element("li", {}, link);
  });
  return shelfOf(title, items);
}

function shelfOf(title, items) {
  const list = element("ul", { class: "suggestions" }, ...items);
  return element("div", { "data-title": title }, element("h3", {}, title), list);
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
  const items = suggestions.map(({ search, text, math, total, is_exact }) => {
    const link = searchLink(search, formula(math), count(number(total) + (is_exact ? "" : "+")));
    link.title = text;
    link.ariaLabel = `${text || "nothing"}, ${is_exact ? "" : "at least "}${counted(total, "hit")}`;
    return element("li", {}, link);
  });
  return shelfOf(title, items);
}

/** `found` is the number of exact hits. Without it or the offer's total, no number is shown. */
export function showMore({ offer }, found) {
  if (!offer) return;
  const isKnown = offer.total !== null && found !== null;
  if (isKnown && offer.total <= found) return;
  const more = isKnown ? number(offer.total - found) + (found ? " more" : "") : "Try";
  byId("more").replaceChildren(searchLink(offer.search, `${more} up to algebra →`));
}

export function showAdvice({ missing, looser, as_written, corrected }) {
  const absent = missing.map(({ symbol, nearest }) => {
    const instead = nearest ? [" The nearest that does is ", code(nearest), "."] : [];
    return element("p", {}, code(symbol), " occurs in no formula here.", ...instead);
  });
  const offers = looser.map(({ search, flags, is_respelt, total }) => {
    const names = flags.map((flag) => `“${byId(flag).parentNode.textContent.trim()}”`);
    const ticked = names.length ? ` with ${names.join(" and ")}` : "";
    const words = element("span", {}, "Try", ...(is_respelt ? [" ", code(search.q)] : []), ticked);
    return searchLink(search, words, hitCount(total));
  });
  if (as_written) {
    const words = element("span", {}, "Try without “Up to algebra”");
    offers.push(searchLink({ algebra: false }, words, hitCount(as_written)));
  }
  if (corrected) offers.unshift("Did you mean", correction(corrected));
  const general = element("p", {}, "Try ", code("?"), " in place of the parts that may differ.");
  byId("advice").replaceChildren(...absent, ...(offers.length ? offers : [general]));
}

export function showRepairs({ repairs }) {
  byId("repairs").replaceChildren(repairs.length ? "Did you mean" : "", ...repairs.map(correction));
}

function correction({ search, about, total }) {
  const text = code(search.where ? `${search.q} where ${search.where}` : search.q);
  return searchLink(search, about ? element("span", {}, about) : "", text, hitCount(total));
}
