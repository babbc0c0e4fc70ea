// Fetches pages in place of the browser, so that the old one stays until the new one is ready.

import { keepingPlace } from "./place.js";

const BUSY_REFRESH_MS = 300;

/** The request that is under way. A later one takes its place. @type {AbortController | null} */
let current = null;
/** A change is on its way, and its outcome must be seen before anything else is done. */
let isPosting = false;
let busyTimer = 0;

export function isLoading() {
  return current !== null;
}

/** Shows the page at an address, as a link would. @param {string} address */
export function go(address) {
  return load(address, "push");
}

/** Shows the same page as it is now. */
export function refresh() {
  return load(location.href, "refresh");
}

/** @param {string} id */
function part(id, page = document) {
  return /** @type {HTMLElement} */ (page.getElementById(id));
}

/**
 * Asks until the server has an answer, and shows the progress meanwhile.
 * @param {string} address
 * @param {RequestInit} request
 * @param {string} [task] The task that is making the page already.
 */
async function fetchPatiently(address, request = {}, task = undefined) {
  const headers = new Headers(task ? { "Workbench-Task": task } : {});
  const response = await fetch(address, { ...request, headers });
  if (response.status !== 202) {
    if (task) part("work").replaceChildren();
    return response;
  }
  const work = part("work", new DOMParser().parseFromString(await response.text(), "text/html"));
  const next = work.querySelector("[data-task]")?.getAttribute("data-task") ?? undefined;
  showProgress(part("work"), work);
  return fetchPatiently(response.url, { signal: request.signal }, next);
}

/** Keeps the button, which may be half pressed. @param {Element} old @param {Element} fresh */
function showProgress(old, fresh) {
  const [button, freshButton] = [old, fresh].map((it) => it.querySelector("[data-cancel]"));
  if (button && freshButton?.isEqualNode(button)) {
    while (button.previousSibling) button.previousSibling.remove();
    button.before(...[...(freshButton.parentNode?.childNodes ?? [])].slice(0, -1));
  } else {
    old.replaceChildren(...fresh.childNodes);
  }
}

/**
 * @param {string} address
 * @param {"push" | "refresh" | "return"} move
 * @param {{form?: URLSearchParams, task?: string}} options
 */
async function load(address, move, { form, task } = {}) {
  if (isPosting) return;
  current?.abort();
  clearTimeout(busyTimer);
  const request = new AbortController();
  current = request;
  isPosting = form !== undefined;
  document.body.ariaBusy = "true";
  try {
    const method = form ? "POST" : "GET";
    const response = await fetchPatiently(address, { method, body: form, signal: request.signal }, task);
    const text = await response.text();
    if (!response.headers.get("Content-Type")?.startsWith("text/html")) throw new Error(text);
    const reached = form && !response.redirected ? location.href : response.url;
    if (move === "push" && reached !== location.href) {
      history.replaceState({ top: scrollY }, "");
      history.pushState(null, "", reached);
    } else {
      history.replaceState(history.state, "", reached);
    }
    show(new DOMParser().parseFromString(text, "text/html"), move === "refresh");
    if (move === "return" && history.state) scrollTo(0, history.state.top);
  } catch (error) {
    if (!request.signal.aborted) showFailure(error);
  } finally {
    if (current === request) {
      current = null;
      isPosting = false;
      document.body.ariaBusy = null;
    }
  }
}

/** @param {unknown} error */
function showFailure(error) {
  const notice = document.createElement("div");
  notice.className = "notice fault";
  notice.role = "alert";
  const isRefusal = error instanceof Error && !(error instanceof TypeError);
  notice.textContent = isRefusal ? error.message : "The workbench does not answer. Is it still running?";
  part("work").replaceChildren(notice);
}

/** @param {Document} page @param {boolean} isRefresh */
function show(page, isRefresh) {
  document.title = page.title;
  keepingPlace(isRefresh, () => {
    for (const id of ["top", "work", "page"]) part(id).replaceWith(part(id, page));
  });
  settle();
}

/** What follows each new page. */
function settle() {
  sessionStorage.setItem(location.pathname, location.search);
  // A tab leads back to where its view was left, unless the sentence has changed since.
  for (const tab of part("top").querySelectorAll("a")) {
    const left = sessionStorage.getItem(tab.pathname);
    const sentence = new URLSearchParams(tab.search).get("s");
    const isSame = sentence === null || sentence === new URLSearchParams(left ?? "").get("s");
    if (left && isSame && !tab.ariaCurrent) tab.search = left;
  }
  if (part("page").querySelector("[data-busy]")) busyTimer = setTimeout(refresh, BUSY_REFRESH_MS);
  document.dispatchEvent(new Event("shown"));
}

/** @param {Element} button */
function cancel(button) {
  const body = new URLSearchParams({ task: button.getAttribute("data-cancel") ?? "" });
  fetch("/cancel", { method: "POST", body }).catch(showFailure);
}

// A busy page may be replaced between pressing a button and letting it go.
document.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element && target.matches("[data-cancel]")) cancel(target);
});

document.addEventListener("click", (event) => {
  if (!(event.target instanceof Element) || event.defaultPrevented) return;
  if (event.target.matches("[data-cancel]")) return cancel(event.target);
  const address = event.target.closest("a[href^='/']:not([download]), nav a")?.getAttribute("href");
  if (!address || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  go(address);
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || event.defaultPrevented) return;
  event.preventDefault();
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form, event.submitter)) fields.append(name, String(value));
  // A field named `action` or `method` would hide the form's property.
  const action = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  if (form.getAttribute("method") === "post") load(action, "push", { form: fields });
  else go(`${new URL(action, location.href).pathname}?${fields}`);
});

document.addEventListener("change", ({ target }) => {
  if (target instanceof Element && target.matches("[data-submit]")) target.closest("form")?.requestSubmit();
});

addEventListener("popstate", () => load(location.href, "return"));

// By then the other modules are listening for `shown`.
addEventListener("DOMContentLoaded", () => {
  const task = part("work").querySelector("[data-task]")?.getAttribute("data-task");
  if (task) return load(location.href, "return", { task });
  keepingPlace(false, () => {});
  settle();
});
