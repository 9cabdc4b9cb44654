const puzzles = document.querySelectorAll("template.puzzle");
const SQUARES = [..."123456789"].flatMap((file) => [..."abcdefghi"].map((rank) => file + rank));
let number = 0;
let puzzle, white, flipped;
// The place that was picked up; the move that waits for its promotion; the move last tried.
let held, pending, tried;
// Once the answer shows: the data of the move of its line that is on the board, or the puzzle's.
let viewed;

const legal = () => puzzle.legal.split(" ");
const movesFrom = (place) => legal().filter((move) => endsOf(move, white)[0] === place);

function draw() {
  const { sfen, move } = viewed ?? puzzle;
  const lit = litBy(move, sfen);
  const arrows = [];
  if (held) lit.push([held, "held"], ...movesFrom(held).map((move) => [move.slice(2, 4), "reachable"]));
  if (pending ?? tried) arrows.push([endsOf(pending ?? tried, white), pending ? "" : "played"]);
  if (viewed === puzzle) arrows.push([endsOf(puzzle.played, white), "played"], [endsOf(puzzle.best, white), "better"]);
  const targets = viewed ? [] : new Set([...SQUARES, ...piecesOf(sfen).keys()]);
  drawBoard(byId("diagram"), { sfen, flipped, lit, arrows, targets: [...targets] });
  byId("promotion").hidden = !pending;
}

function say(verdict) {
  for (const words of byId("verdict").children) words.hidden = words.id !== verdict;
}

function pose(wanted) {
  number = (wanted + puzzles.length) % puzzles.length;
  puzzle = puzzles[number].dataset;
  flipped = white = isWhitesTurn(puzzle.sfen);
  held = pending = tried = viewed = undefined;
  byId("count").textContent = `${number + 1} / ${puzzles.length}`;
  byId("task").replaceChildren(puzzles[number].content.firstChild.cloneNode(true));
  byId("answer").replaceChildren();
  say();
  draw();
}

function view(step) {
  held = pending = tried = undefined;
  viewed = step?.dataset ?? puzzle;
  for (const other of byId("answer").querySelectorAll("button")) other.classList.toggle("current", other === step);
  draw();
}

function reveal() {
  byId("answer").replaceChildren(puzzles[number].content.lastChild.cloneNode(true));
  view();
}

function attempt(move) {
  held = pending = undefined;
  if (!puzzle.accepted.split(" ").includes(move)) {
    tried = move;
    say(move === puzzle.played ? "again" : "wrong");
    return draw();
  }
  say("right");
  reveal();
  if (move === puzzle.best) view(byId("answer").querySelector("button"));
}

byId("diagram").onclick = ({ target }) => {
  const place = target.dataset.place;
  if (!place) return;
  const choices = held ? movesFrom(held).filter((move) => move.slice(2, 4) === place) : [];
  if (choices.length === 1) return attempt(choices[0]);
  pending = choices[0]?.slice(0, 4);
  held = place !== held && movesFrom(place).length ? place : undefined;
  tried = undefined;
  say();
  draw();
};
byId("answer").onclick = ({ target }) => target.matches("button") && view(target);
byId("promote").onclick = () => attempt(`${pending}+`);
byId("decline").onclick = () => attempt(pending);
byId("previous").onclick = () => pose(number - 1);
byId("next").onclick = () => pose(number + 1);
byId("retry").onclick = () => pose(number);
byId("reveal").onclick = () => (say(), reveal());
byId("flip").onclick = () => ((flipped = !flipped), draw());
pose(0);
