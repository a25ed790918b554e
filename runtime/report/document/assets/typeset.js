// Typesets each element of class "math", whose text is LaTeX.
"use strict";

{
  /** @type {{render(latex: string, into: Element, options: object): void}} */
  const katex = Reflect.get(window, "katex");
  const macros = {};
  for (const element of document.querySelectorAll(".math")) {
    const latex = element.textContent ?? "";
    const display = element.classList.contains("display");
    // KaTeX breaks a long formula into lines only outside its display mode, which environments and tags need.
    const displayMode = display && /\\begin|\\tag|\\\\/.test(latex);
    const options = { displayMode, macros, globalGroup: true, throwOnError: false, strict: false };
    const large = !displayMode && (display || element.closest(".pop-result") !== null);
    katex.render(large ? `\\displaystyle ${latex}` : latex, element, options);
    // A line may break after the last piece of a formula, so the punctuation that follows moves into that piece.
    const after = element.nextSibling;
    const last = element.querySelector(".base:last-child");
    if (!display && last && after instanceof Text && /^[,.;)]/.test(after.data)) {
      last.append(after.data[0]);
      after.deleteData(0, 1);
    }
  }
  // A formula that cannot be broken scrolls by itself, so that it does not widen the page.
  document.fonts.ready.then(() => {
    const edge = document.documentElement.clientWidth;
    const formulas = [...document.querySelectorAll(".math:not(.display, .scroll *)")];
    for (const wide of formulas.filter((formula) => formula.getBoundingClientRect().right > edge)) {
      wide.classList.add("wide");
    }
  });
}
