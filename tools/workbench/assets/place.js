// Keeps the reader's place while the page is replaced.

/** @typedef {{left: number, top: number, isOpen: boolean | null, draft: string | null}} Place */

/** The folds that the server sent open. Any that differs, the reader has turned. @type {Set<Element>} */
let sentOpen = new Set();
let shownAddress = new URL(location.href);

/** @param {Element} element */
function isTextField(element) {
  return element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;
}

function drawings() {
  return [...document.querySelectorAll(".drawing")];
}

function places() {
  /** @type {Map<string, Place>} */
  const found = new Map();
  for (const element of document.querySelectorAll("#page [id]")) {
    const isFold = element instanceof HTMLDetailsElement;
    found.set(element.id, {
      // Asking a closed fold's content for its scroll position would lay it out.
      left: isFold ? 0 : element.scrollLeft,
      top: isFold ? 0 : element.scrollTop,
      isOpen: isFold && element.open !== sentOpen.has(element) ? element.open : null,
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

/** @param {Element} element */
function reveal(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) {
    fold.open = true;
  }
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * @param {boolean} isRefresh The reader did not ask for this page, so her typing is kept too.
 * @param {() => void} replace
 */
export function keepingPlace(isRefresh, replace) {
  const address = new URL(location.href);
  const staysPut = isSameList(shownAddress, address);
  shownAddress = address;
  const known = staysPut ? places() : new Map();
  const panned = staysPut ? drawings().map((drawing) => drawing.scrollLeft) : [];
  const [left, top] = staysPut ? [scrollX, scrollY] : [0, 0];
  const focused = document.activeElement;
  const caret = focused && isTextField(focused) ? focused.selectionStart : null;

  replace();
  sentOpen = new Set(document.querySelectorAll("#page details[open]"));

  for (const [id, place] of known) {
    const element = document.getElementById(id);
    if (element instanceof HTMLDetailsElement && place.isOpen !== null) element.open = place.isOpen;
    if (element && isTextField(element) && isRefresh && place.draft !== null) element.value = place.draft;
  }
  for (const [id, place] of known) {
    if (place.left || place.top) document.getElementById(id)?.scrollTo(place.left, place.top);
  }
  for (const [index, drawing] of drawings().entries()) if (panned[index]) drawing.scrollLeft = panned[index];
  scrollTo(left, top);
  // After a form is sent, the focus leaves its field, so that the keys work.
  const heir = focused?.id && (isRefresh || !isTextField(focused)) ? document.getElementById(focused.id) : null;
  const next = heir ?? (isRefresh ? null : document.querySelector("[autofocus]"));
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
  if (heir && isTextField(heir) && caret !== null) heir.setSelectionRange(caret, caret);
  if (isRefresh) return;
  for (const element of document.querySelectorAll("[data-reveal], svg .chosen")) reveal(element);
}
