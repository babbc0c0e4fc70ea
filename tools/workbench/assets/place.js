// Keeps the reader's place while the page is replaced.

/** @typedef {{left: number, top: number, isOpen: boolean | null, draft: string | null}} Place */

/** The folds that the reader has turned. The others are as the server says. @type {Set<string>} */
const turned = new Set();
let shownAddress = new URL(location.href);

document.addEventListener("click", ({ target }) => {
  const fold = target instanceof Element && target.closest("summary")?.parentElement;
  if (fold && fold.id && !target.closest("a")) turned.add(fold.id);
});

/** @param {Element} element */
function isTextField(element) {
  return element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;
}

function places() {
  /** @type {Map<string, Place>} */
  const found = new Map();
  for (const element of document.querySelectorAll("#page [id]")) {
    const isTurned = element instanceof HTMLDetailsElement && turned.has(element.id);
    // Asking a closed fold's content for its scroll position would lay it out.
    const scrolls = !(element instanceof HTMLDetailsElement);
    found.set(element.id, {
      left: scrolls ? element.scrollLeft : 0,
      top: scrolls ? element.scrollTop : 0,
      isOpen: isTurned ? element.open : null,
      draft: isTextField(element) && element.value !== element.defaultValue ? element.value : null,
    });
  }
  return found;
}

/** Whether two addresses show the same list, perhaps with another thing chosen. @param {URL} old @param {URL} next */
function isSameList(old, next) {
  const agree = (/** @type {string} */ name) => old.searchParams.get(name) === next.searchParams.get(name);
  return old.pathname === next.pathname && ["s", "page", "name"].every(agree);
}

/**
 * @param {boolean} isRefresh The reader did not ask for this page, so her typing is kept too.
 * @param {() => void} replace
 */
export function keepingPlace(isRefresh, replace) {
  const address = new URL(location.href);
  const staysPut = isSameList(shownAddress, address);
  shownAddress = address;
  if (!staysPut) turned.clear();
  const known = staysPut ? places() : new Map();
  const [left, top] = staysPut ? [scrollX, scrollY] : [0, 0];
  const focused = document.activeElement;
  const caret = focused && isTextField(focused) ? focused.selectionStart : null;

  replace();

  for (const [id, place] of known) {
    const element = document.getElementById(id);
    if (element instanceof HTMLDetailsElement && place.isOpen !== null) element.open = place.isOpen;
    if (element && isTextField(element) && isRefresh && place.draft !== null) element.value = place.draft;
  }
  for (const [id, place] of known) {
    if (place.left || place.top) document.getElementById(id)?.scrollTo(place.left, place.top);
  }
  scrollTo(left, top);
  // After a form is sent, the focus leaves its field, so that the keys work.
  const heir = focused?.id && (isRefresh || !isTextField(focused)) ? document.getElementById(focused.id) : null;
  const next = heir ?? (isRefresh ? null : document.querySelector("[autofocus]"));
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
  if (heir && isTextField(heir) && caret !== null) heir.setSelectionRange(caret, caret);
  if (isRefresh) return;
  for (const element of document.querySelectorAll("[data-reveal], svg .chosen")) {
    element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
