// Pointing at something lights what belongs to it, within the `.linked` element around both.

/** @param {Element} element */
function span(element) {
  const [from, to] = (element.getAttribute("data-span") ?? "").split(":").map(Number);
  return { from, to };
}

/** A word belongs with all that lies just on it, and anything else with its words. @param {Element} pointed @param {Element} scope */
function sharingWords(pointed, scope) {
  const own = span(pointed);
  const isWord = pointed.matches(".word");
  return [...scope.querySelectorAll("[data-span]")].filter((element) => {
    const other = span(element);
    if (other.from >= own.to || own.from >= other.to) return element === pointed;
    if (element.matches(".word")) return true;
    if (other.from === own.from && other.to === own.to) return true;
    return isWord && !element.matches(".node") && isInOneWord(other, scope);
  });
}

/** @param {{from: number, to: number}} inner @param {Element} scope */
function isInOneWord(inner, scope) {
  return [...scope.querySelectorAll(".word")].map(span).some((it) => it.from <= inner.from && inner.to <= it.to);
}

/** @param {Element} pointed */
function kin(pointed) {
  const scope = pointed.closest(".linked");
  if (!scope) return [];
  // A coreference or a variable has a class such as `t3`.
  const tag = [...(pointed.closest(".tag")?.classList ?? [])].find((name) => /^t\d+$/.test(name));
  if (tag) return [...scope.querySelectorAll(`.${tag}`)];
  const spanning = pointed.closest("[data-span]");
  return spanning ? sharingWords(spanning, scope) : [];
}

/** @type {Element[]} */
let lit = [];

for (const kind of ["pointerover", "focusin"]) {
  document.addEventListener(kind, ({ target }) => {
    for (const element of lit) element.classList.remove("lit");
    lit = target instanceof Element ? kin(target) : [];
    for (const element of lit) element.classList.add("lit");
  });
}
