// The sentence box offers the words that may come next, and the sentences that were typed before.

/** @typedef {{stem: string, words: string[], more: number, complete: boolean}} Suggestions */

const MAX_REMEMBERED = 200;
const MAX_EARLIER = 8;

/** The last answer, and the text that it is for. @type {{text: string, suggestions: Suggestions} | null} */
let answer = null;
let isAsking = false;

function box() {
  const input = document.getElementById("sentence");
  const offers = document.getElementById("offers");
  return input instanceof HTMLInputElement && offers ? { input, offers } : null;
}

function historyKey() {
  return `sentences of ${document.querySelector(".brand")?.textContent}`;
}

/** The latest first. @returns {string[]} */
function remembered() {
  return JSON.parse(localStorage.getItem(historyKey()) ?? "[]");
}

/** @param {"next" | "earlier"} kind @param {string} label @param {string} text */
function offer(kind, label, text) {
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className: kind, textContent: label, value: text, dir: "auto", tabIndex: -1 });
  return button;
}

/** @param {string} text */
function remark(text) {
  return Object.assign(document.createElement("span"), { textContent: text });
}

/** @param {Suggestions} suggestions */
function wordOffers({ stem, words, more, complete }) {
  // In a script without spaces, none follows a word.
  const ended = (/** @type {string} */ word) => (word.slice(-1) < "\u2e80" ? `${word} ` : word);
  return [
    ...words.map((word) => offer("next", word, stem + ended(word))),
    ...(more ? [remark(`and ${more} more`)] : []),
    ...(complete ? [remark("✓ a sentence")] : []),
  ];
}

function showOffers() {
  const { input, offers } = box() ?? {};
  if (!input || !offers || document.activeElement !== input) return;
  const text = input.value;
  // Until something is typed, all of the history is of interest.
  const wanted = text === input.defaultValue ? "" : text.trim().toLowerCase();
  const earlier = remembered().filter((it) => it !== text.trim() && it.toLowerCase().includes(wanted));
  const chosen = offers.querySelector(".chosen")?.getAttribute("value");
  offers.replaceChildren(
    ...(answer?.text === text ? wordOffers(answer.suggestions) : []),
    ...earlier.slice(0, MAX_EARLIER).map((sentence) => offer("earlier", sentence, sentence)),
  );
  for (const button of offers.querySelectorAll("button")) button.classList.toggle("chosen", button.value === chosen);
  offers.hidden = offers.childElementCount === 0;
}

/** One request at a time: what is typed meanwhile is asked about afterwards. */
async function suggest() {
  showOffers();
  const text = box()?.input.value;
  if (isAsking || text === undefined || text === answer?.text) return;
  isAsking = true;
  const response = await fetch(`/parse/suggestions.json?${new URLSearchParams({ s: text })}`).catch(() => null);
  isAsking = false;
  if (!response?.ok) return;
  answer = { text, suggestions: await response.json() };
  suggest();
}

/** @param {HTMLButtonElement} button */
function take(button) {
  const input = box()?.input;
  if (!input) return;
  input.value = button.value;
  button.classList.remove("chosen");
  if (button.matches(".earlier")) input.form?.requestSubmit();
  else suggest();
}

/** @param {KeyboardEvent} event @param {HTMLElement} offers */
function onKey(event, offers) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && offers.hidden) showOffers();
  const buttons = offers.hidden ? [] : [...offers.querySelectorAll("button")];
  const chosen = buttons.find((button) => button.matches(".chosen"));
  const first = buttons.find((button) => button.matches(".next"));
  const taken = { Enter: chosen, Tab: event.shiftKey ? undefined : (chosen ?? first) }[event.key];
  if (step) {
    // Down starts at the words, and up at the latest sentence.
    const start = step < 0 ? buttons.find((button) => button.matches(".earlier")) : buttons[0];
    chosen?.classList.remove("chosen");
    (chosen ? buttons[buttons.indexOf(chosen) + step] : start)?.classList.add("chosen");
  } else if (taken) {
    take(taken);
  }
  if (step || taken) event.preventDefault();
}

/** @param {Event} event */
function isInBox(event) {
  return event.target instanceof Element && event.target.id === "sentence";
}

document.addEventListener("input", (event) => isInBox(event) && suggest());
document.addEventListener("click", (event) => isInBox(event) && suggest());
document.addEventListener("focusout", (event) => isInBox(event) && box()?.offers.setAttribute("hidden", ""));
document.addEventListener("submit", () => box()?.input.blur());

document.addEventListener("keydown", (event) => {
  const offers = box()?.offers;
  if (offers && isInBox(event) && !event.isComposing) onKey(event, offers);
});

document.addEventListener("mousedown", (event) => {
  if (!(event.target instanceof HTMLButtonElement && event.target.closest("#offers"))) return;
  // The box keeps the focus.
  event.preventDefault();
  take(event.target);
});

document.addEventListener("shown", () => {
  answer = null;
  const sentence = box()?.input.defaultValue.trim();
  if (!sentence) return;
  const others = remembered().filter((other) => other !== sentence);
  localStorage.setItem(historyKey(), JSON.stringify([sentence, ...others].slice(0, MAX_REMEMBERED)));
});
