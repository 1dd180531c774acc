// The URL holds the search: q, where, the flags, offset, and whether to group by shapes.

import { element } from "./dom.js";

export const FLAGS = ["algebra", "any_order", "by_value"];
const TEXTS = ["q", "where"];

let isTyping = false;

export function currentSearch() {
  const given = new URLSearchParams(location.search);
  const flags = [...FLAGS, "shapes"].map((flag) => [flag, /^(1|true)$/i.test(given.get(flag))]);
  const offset = /^\d{1,15}$/.test(given.get("offset")) ? Number(given.get("offset")) : 0;
  const texts = TEXTS.map((name) => [name, given.get(name) ?? ""]);
  return { ...Object.fromEntries([...texts, ...flags]), offset };
}

export function parametersOf(search) {
  const set = Object.entries(search).filter(([, value]) => value);
  return new URLSearchParams(set.map(([name, value]) => [name, value === true ? 1 : value]));
}

/** The URL of the first page of the current search with these changes. */
export function urlWith(changes) {
  const url = new URL(location.pathname, location.origin);
  url.search = parametersOf({ ...currentSearch(), offset: 0, ...changes });
  return url.href;
}

export const searchLink = (changes, ...children) =>
  element("a", { href: urlWith(changes), "data-search": "" }, ...children);

/** Consecutive keystrokes share one entry in the browser's history. */
export function go(url, { typed = false } = {}) {
  const isSameStep = (typed && isTyping) || url === location.href;
  history[isSameStep ? "replaceState" : "pushState"](null, "", url);
  isTyping = typed;
  dispatchEvent(new Event("searchchange"));
}

addEventListener("popstate", () => go(location.href));

addEventListener("click", (event) => {
  const link = event.target.closest("a[data-search]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.href);
  scrollTo(0, 0);
});
