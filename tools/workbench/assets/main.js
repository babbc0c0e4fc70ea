// Starts the page's scripts, and follows the grammar's compilations.

import "./keys.js";
import "./lights.js";
import "./matrix.js";
import "./offers.js";
import { isLoading, refresh } from "./navigation.js";

const POLLING_MS = 400;

/** @param {string} state */
function showState(state) {
  const label = document.getElementById("standing");
  if (label && label.dataset.state !== state) {
    label.dataset.state = state;
    label.textContent = state;
  }
}

async function followGrammar() {
  try {
    if (document.hidden) return;
    /** @type {{compilations: number, state: string}} */
    const standing = await (await fetch("/standing")).json();
    const shown = Number(document.getElementById("top")?.dataset.compilations);
    if (standing.compilations === shown) showState(standing.state);
    else if (!isLoading()) refresh();
  } catch {
    showState("disconnected");
  } finally {
    setTimeout(followGrammar, POLLING_MS);
  }
}

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const wanted = (root.style.colorScheme || system) === "dark" ? "light" : "dark";
  root.style.colorScheme = wanted === system ? "" : wanted;
  localStorage.setItem("theme", root.style.colorScheme);
}

document.documentElement.style.colorScheme = localStorage.getItem("theme") ?? "";
document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.id === "theme") switchTheme();
});
followGrammar();
