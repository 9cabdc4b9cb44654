// Run by .ci/browser inside the analysis page of the game written there.
try {
  const one = (selector) => document.querySelector(selector);
  const check = (what, holds) => {
    if (!holds) throw new Error(what);
  };
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const remarks = () => one("#remarks").textContent;
  // The letter of the piece that is drawn on a square, if there is one.
  const pieceOn = (file, rank) => {
    const drawn = one(`#diagram use[x="${380 - 40 * file}"][y="${40 * rank - 20}"]`);
    return drawn && one(drawn.getAttribute("href")).textContent;
  };

  check("the name is text", one("h1").textContent.startsWith("▲<script> vs △</title>"));
  check("the start shows", pieceOn(5, 9) === "玉" && remarks().startsWith("Start"));
  one("#forward").click();
  check("a step moves the king", pieceOn(5, 8) === "玉" && !pieceOn(5, 9));
  check("the missed mate is told", remarks().includes("Missed mate"));
  check("the comment is text", remarks().includes("</template><script>"));
  one(".better button").click();
  check("the better line shows", pieceOn(5, 2) === "金" && pieceOn(5, 9) === "玉");
  press("ArrowRight");
  check("a key steps", pieceOn(1, 2) === "香" && !pieceOn(5, 2));
  press("End");
  one("#forward").click();
  check("the game ends in mate", pieceOn(5, 2) === "金" && remarks().includes("Black has mated"));
  one("#flaw").click();
  check("the next mistake is found", one("#moves .current") === one("#moves button"));
  const graph = one(".plot svg");
  graph.dispatchEvent(new MouseEvent("click", { clientX: graph.getBoundingClientRect().right }));
  check("a click on the graph jumps", remarks().startsWith("3."));
  check("nothing from the record ran", !window.injected && !one("img") && document.scripts.length === 2);
  check("the page fits a narrow window", document.documentElement.scrollWidth <= innerWidth);
  document.body.dataset.verdict = "passed";
} catch (error) {
  document.body.dataset.verdict = `failed: ${error.message}`;
}
