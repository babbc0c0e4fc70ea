// Keys. An element with `data-key` is clicked or focused by that key.

const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("keys"));

/** Each key's element. If several have it, the first counts. */
function keyed() {
  /** @type {Map<string, HTMLElement>} */
  const elements = new Map();
  for (const element of document.querySelectorAll("[data-key]:not(:disabled)")) {
    const key = element.getAttribute("data-key") ?? "";
    if (element.matches("a:not([href])")) continue;
    if (element instanceof HTMLElement && !elements.has(key)) elements.set(key, element);
  }
  return elements;
}

function showKeys() {
  const table = document.createElement("table");
  for (const [key, element] of keyed()) {
    const row = table.insertRow();
    row.insertCell().appendChild(document.createElement("kbd")).textContent = key;
    row.insertCell().textContent = element.title || element.textContent;
  }
  dialog.replaceChildren(table);
  dialog.showModal();
}

document.addEventListener("click", ({ target }) => {
  if (dialog.open) dialog.close();
  else if (target instanceof Element && target.id === "help") showKeys();
});

document.addEventListener("keydown", (event) => {
  // While an input method composes, its keys are its own.
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (event.defaultPrevented || dialog.open || !(event.target instanceof Element)) return;
  const typing = "input:not([type=checkbox], [type=radio]), textarea, select";
  if (event.target instanceof HTMLElement && event.target.matches(typing)) {
    if (event.key !== "Escape") return;
    event.target.blur();
  }
  if (event.key === "Enter" && event.target.matches("a, button, summary")) return;
  const element = keyed().get(event.key);
  if (!element) return;
  event.preventDefault();
  if (!element.matches(typing)) return element.click();
  element.focus();
  if (element instanceof HTMLInputElement) element.select();
});
