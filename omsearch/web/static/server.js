// Asking the server. A refusal becomes an error with its message and, for a pattern, its position.

import { parametersOf } from "./state.js";

async function ask(route, parameters, options) {
  let response, content;
  try {
    response = await fetch(`_/${route}?${parameters}`, options);
    content = await response.json();
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Error("the server does not answer: is `omsearch serve` still running?");
  }
  if (!response.ok) throw Object.assign(new Error(content.error), content);
  return content;
}

export const aboutCorpus = (route) => ask(route, "");

export const aboutSearch = (route, { shapes, ...search }, signal) =>
  ask(route, parametersOf(search), { signal });

export const aboutText = (route, argument, body) =>
  ask(route, new URLSearchParams({ with: argument }), { method: "POST", body });
