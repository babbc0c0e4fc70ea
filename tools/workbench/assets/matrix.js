// Matrices: choosing a value, folding, and pinning one to compare it with another.

import { go } from "./navigation.js";

function showPin() {
  const pinned = sessionStorage.getItem("pinned");
  const pin = document.getElementById("pin");
  const compare = document.getElementById("compare");
  if (!pin || !compare) return;
  const own = pin.dataset.pin ?? "";
  pin.ariaPressed = String(own === pinned);
  compare.hidden = pinned === null || own === pinned;
  if (compare.hidden) compare.removeAttribute("href");
  else compare.setAttribute("href", `/structure/comparison?${new URLSearchParams({ a: pinned ?? "", b: own })}`);
}

/** @param {string} address */
function switchPin(address) {
  if (sessionStorage.getItem("pinned") === address) sessionStorage.removeItem("pinned");
  else sessionStorage.setItem("pinned", address);
  showPin();
}

/** Folding leaves the top open. @param {boolean} isOpen */
function foldAll(isOpen) {
  const folds = document.getElementById("matrix")?.querySelectorAll("details") ?? [];
  for (const [index, fold] of [...folds].entries()) fold.open = isOpen || index === 0;
}

document.addEventListener("shown", showPin);

document.addEventListener("click", (event) => {
  if (!(event.target instanceof HTMLElement)) return;
  const { fold, pin } = event.target.dataset;
  if (fold) return foldAll(fold === "open");
  if (pin) return switchPin(pin);
  const path = event.target.closest("[data-path]")?.getAttribute("data-path");
  const address = event.target.closest("[data-choose]")?.getAttribute("data-choose");
  if (typeof path !== "string" || !address) return;
  // The marker beside the value folds it.
  event.preventDefault();
  go(path ? `${address}&${new URLSearchParams({ path })}` : address);
});
