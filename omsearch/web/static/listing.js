// Text to take away: on the clipboard, in a dialog, or as a file.

import { byId, element, notify } from "./dom.js";

export function showListing(title, text) {
  byId("listing-title").textContent = title;
  byId("listing-text").textContent = text;
  byId("copy-listing").textContent = "Copy";
  byId("listing").showModal();
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `text` is a promise, since Safari lets a page start to copy only during a click. */
export async function copy(format, text) {
  try {
    const blob = text.then((value) => new Blob([value], { type: "text/plain" }));
    await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    notify(`Copied as ${format}`);
  } catch {
    // A page from another machine has no clipboard, unless it comes over HTTPS.
    text.then(
      (value) => showListing(format, value),
      (error) => notify(error.message),
    );
  }
}

byId("copy-listing").addEventListener("click", async ({ target }) => {
  getSelection().selectAllChildren(byId("listing-text"));
  try {
    await navigator.clipboard.writeText(byId("listing-text").textContent);
    target.textContent = "Copied";
  } catch {
    target.textContent = "Now press Ctrl-C";
  }
});

for (const dialog of document.querySelectorAll("dialog")) dialog.closedBy = "any";
