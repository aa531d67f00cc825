// The excerpts of the search page are not typeset, so they show formulae without LaTeX's marks.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const text = Search.htmlToText;
  Search.htmlToText = (...page) => text(...page).replace(/\\[()[\],;!]|\\(?=[a-zA-Z])/g, "");
});
