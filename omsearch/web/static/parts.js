// Choosing a part of a hit, by pointer or by keys, to search for similar formulas.

import { notify } from "./dom.js";
import { aboutText } from "./server.js";
import { go, urlWith } from "./state.js";

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

export function makePartsClickable(shown, text) {
  let chosen = null;

  function choose(part) {
    chosen?.classList.remove("chosen");
    chosen = part;
    chosen?.classList.add("chosen");
  }

  async function findLike(part) {
    try {
      go(urlWith(await aboutText("like", part.dataset.path, text)));
      scrollTo(0, 0);
    } catch (error) {
      notify(error.message);
    }
  }

  function step(by) {
    const parts = [...shown.querySelectorAll("[data-path]")];
    choose(parts.at(chosen ? (parts.indexOf(chosen) + by) % parts.length : 0));
    chosen.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  const partAt = (event) => event.target.closest("[data-path]");
  shown.tabIndex = 0;
  shown.setAttribute("role", "group");
  shown.setAttribute("aria-label", "Formula");
  shown.setAttribute("aria-describedby", "parts-hint");
  shown.addEventListener("mouseover", (event) => choose(partAt(event)));
  shown.addEventListener("mouseleave", () => choose(null));
  shown.addEventListener("blur", () => choose(null));
  shown.addEventListener("click", (event) => {
    const isSelecting = getSelection().type === "Range";
    if (partAt(event) && !isSelecting) findLike(partAt(event));
  });
  shown.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && chosen) findLike(chosen);
    if (!(event.key in STEPS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    step(STEPS[event.key]);
  });
}
