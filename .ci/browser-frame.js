// Run by .ci/browser inside a page, round the test for that page.
const one = (selector) => document.querySelector(selector);
const check = (what, holds) => {
  if (!holds) throw new Error(what);
};
// The letter of the piece that is drawn on a square, if there is one.
const pieceOn = (file, rank) => {
  const drawn = one(`#diagram use[x="${380 - 40 * file}"][y="${40 * rank - 20}"]`);
  return drawn && one(drawn.getAttribute("href")).textContent;
};

function runTest(test) {
  try {
    test();
    check("nothing from the record ran", !window.injected && !one("img") && document.scripts.length === 2);
    check("the page fits a narrow window", document.documentElement.scrollWidth <= innerWidth);
    document.body.dataset.verdict = "passed";
  } catch (error) {
    document.body.dataset.verdict = `failed: ${error.message}`;
  }
}
