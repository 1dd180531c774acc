// Choosing a part of a hit, by pointer or by keys, to search for similar formulas.

import { byId, notify } from "./dom.js";
import { aboutText } from "./server.js";
import { go, urlWith } from "./state.js";

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/** Says what the model declares about a part, just below it. */
function showTip(part, text) {
  const tip = byId("tip");
  tip.textContent = text ?? "";
  if (!text) return;
  const { left, bottom } = part.getBoundingClientRect();
  const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 8;
  tip.style.translate = `${Math.min(left, rightmost) + scrollX}px ${bottom + scrollY + 6}px`;
}

addEventListener("searchchange", () => showTip());

export function makePartsClickable(shown, { text, about }) {
  let chosen = null;

  function choose(part) {
    chosen?.classList.remove("chosen");
    chosen = part;
    chosen?.classList.add("chosen");
    showTip(part, about[part?.dataset.path]);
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
    const next = parts.at(chosen ? (parts.indexOf(chosen) + by) % parts.length : 0);
    next.scrollIntoView({ block: "nearest", inline: "nearest" });
    choose(next);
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
