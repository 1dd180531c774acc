// Whenever the URL changes, show the search that it holds.

import { clearError, showError, showSearch } from "./box.js";
import "./completion.js";
import { byId, notify } from "./dom.js";
import { PAGE_SIZE, showHits } from "./hits.js";
import { download, showListing } from "./listing.js";
import { aboutCorpus, aboutSearch, aboutText } from "./server.js";
import { currentSearch, go, urlWith } from "./state.js";
import {
  showAdvice,
  showExamples,
  showGuidance,
  showGuidanceNote,
  showMore,
  showRepairs,
} from "./suggestions.js";

const LISTINGS = { sparql: "The pattern as SPARQL", xml: "The pattern as OpenMath XML" };

const routeFor = (search) => (search.shapes ? "shapes" : "hits");

const results = byId("results");
let running = new AbortController();

async function refresh() {
  running.abort(); // The server then stops the work.
  const { signal } = (running = new AbortController());
  const search = currentSearch();
  const isEmpty = !search.q.trim();
  showSearch(search);
  document.title = isEmpty ? "omsearch" : `${search.q} – omsearch`;
  for (const route in LISTINGS) byId(`show-${route}`).disabled = isEmpty;
  results.classList.add("stale");
  byId("box").classList.toggle("busy", !isEmpty);
  byId("guidance").inert = true; // Its counts are for the last search.
  if (isEmpty) return showView("welcome");

  // Advice and suggestions are optional, so their failure is not shown as an error.
  const follow = (route, show, otherwise) =>
    aboutSearch(route, search, signal).then(show, () => signal.aborted || otherwise?.());
  try {
    const found = await aboutSearch(routeFor(search), { ...search, limit: PAGE_SIZE }, signal);
    showView("results");
    showHits(found, search.offset);
    if (!byId("form").contains(document.activeElement)) results.focus({ preventScroll: true });
    follow("algebra", (answer) => showMore(answer, search.shapes ? null : found.total));
    if (found.total === 0) {
      follow("advice", showAdvice);
    } else if (found.can_narrow) {
      showGuidanceNote("Looking through the hits…");
      follow("guidance", showGuidance, () => showGuidanceNote("No suggestions could be made."));
    }
  } catch (error) {
    if (signal.aborted) return;
    byId("box").classList.remove("busy");
    byId("welcome").hidden = !results.hidden;
    showError(error);
    if (error.position !== undefined && !error.parameter) follow("repairs", showRepairs);
  }
}

function showView(view) {
  clearError();
  for (const id of ["welcome", "results"]) byId(id).hidden = id !== view;
  results.classList.remove("stale");
  byId("box").classList.remove("busy");
  for (const id of ["advice", "more"]) byId(id).replaceChildren();
  Object.assign(byId("guidance"), { hidden: true, inert: false });
}

for (const [route, title] of Object.entries(LISTINGS)) {
  byId(`show-${route}`).addEventListener("click", () =>
    aboutSearch(route, currentSearch()).then(({ text }) => showListing(title, text), showError),
  );
}

byId("show-help").addEventListener("click", () => byId("help").showModal());
byId("download").addEventListener("click", () => {
  const name = `${routeFor(currentSearch())}.csv`;
  aboutSearch(name, currentSearch()).then(({ text }) => download(name, text), showError);
});
byId("skip").addEventListener("click", () => byId("guidance").querySelector("summary").focus());
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  await aboutText("open", file.name, file).then((opened) => go(urlWith(opened)), showError);
  target.value = ""; // So that the same file can be opened again.
});

byId("guidance").open = matchMedia("(width >= 56rem)").matches;
addEventListener("searchchange", refresh);
refresh();
aboutCorpus("examples").then(showExamples, (error) => notify(error.message));
