import init, { Assistant } from "./pkg/smart_home.js";

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, text: string) => HTMLElement} */
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });

await init();
const assistant = new Assistant(["nightlight", "desk lamp"], 200);
const line = /** @type {HTMLInputElement} */ (part("line"));

function show() {
  const answer = assistant.read(line.value);
  const { before, words, kinds, value, error, pieces } = answer;
  answer.free();

  const buttons = words.map((word) => {
    const button = element("button", word);
    button.onclick = () => {
      line.value = `${before}${word} `;
      show();
    };
    return button;
  });
  part("next").replaceChildren(...buttons, ...kinds.map((kind) => element("i", kind)));

  // While something can follow, the line is not wrong yet. Half a word is not remarked on at all.
  const isUnfinished = words.length + kinds.length > 0;
  const typed = line.value.slice(before.length);
  const isQuiet = line.value === "" || (isUnfinished && typed !== "" && !words.includes(typed));
  part("error").textContent = isQuiet ? "" : (error ?? "");
  part("error").classList.toggle("unfinished", isUnfinished);
  part("pieces").replaceChildren(...(isUnfinished ? [] : pieces).map((it) => element("q", it)));
  part("value").textContent = value ?? "";
  line.focus();
}

line.oninput = show;
show();
