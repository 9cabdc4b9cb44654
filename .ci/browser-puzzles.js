// Run by .ci/browser inside the first page of the review of the games written there.
const click = (...places) => {
  for (const place of places) one(`[data-place="${place}"]`).dispatchEvent(new MouseEvent("click", { bubbles: true }));
};
const verdict = () => one("#verdict").innerText;
const answer = () => one("#answer").innerText;

check("the name is text", one("h1").textContent === "The games of <script>");
check("there are three puzzles", one("#count").textContent === "1 / 3");

check("the answer is hidden", answer() === "" && !document.body.innerText.split("By phase")[0].includes("G*5b"));
click("G*", "5b");
check("a drop solves the first", verdict() === "Right." && pieceOn(5, 2) === "金" && answer().includes("▲G*5b"));

one("#next").click();
check("White is at the bottom", pieceOn(10 - 5, 10 - 1) === "玉" && verdict() === "" && one("#promotion").hidden);
click("4g", "5h");
check("promotion is asked about", !one("#promotion").hidden && verdict() === "");
one("#decline").click();
check("declining it fails", verdict().startsWith("Not that") && answer() === "");
click("4g", "5h");
one("#promote").click();
check("a promotion solves the second", verdict() === "Right." && answer().includes("△S-5h+"));

one("#next").click();
click("5i", "1a");
check("an illegal move is no attempt", verdict() === "");
click("5i", "4i");
check("the game's move fails the third", verdict().startsWith("That is what you played") && answer() === "");
one("#reveal").click();
check("the answer shows when asked for", answer().includes("▲Px5d") && answer().includes("Misses winning a rook"));
check("arrows show both moves", one(".arrow.played") && one(".arrow.better"));
