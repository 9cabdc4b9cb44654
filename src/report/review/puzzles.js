// @ts-check
/**
 * @typedef {object} Turn Every legal move is in one of its lists.
 * @property {string[]} accepted The first is the solution's.
 * @property {[string, string, string | null][]} wrong Each a line in USI, the same in words, and the chance that is left.
 * @property {string[]} quiet Moves that are no check, where the task is to mate.
 */
/** @typedef {{at?: string, results: Record<string, boolean>}} Progress The puzzle last open, and whether each was solved at the first try. */

const puzzles = templates(".puzzle");
const SQUARES = [..."abcdefghi"].flatMap((rank) => [..."987654321"].map((file) => file + rank));
const STORAGE_KEY = `musubi puzzles ${location.pathname}`;
const progress = loadProgress();

let [number, turnNumber, flipped] = [0, 0, false];
/** @type {Turn[]} */
let turns = [];
/** @type {string[]} */
let solution = [];
/** The place that was picked up. @type {Place | undefined} */
let held;
/** The keyboard's place. @type {Place | undefined} */
let cursor;
/** The move that waits for its promotion. @type {string | undefined} */
let pending;
/** A line that is on the board instead of the question: a refutation, or the answer. @type {{start: Scene, buttons: HTMLElement[], depth: number} | undefined} */
let viewed;

/** @returns {Progress} */
function loadProgress() {
  // A browser may keep no storage for a file, and then the tally lasts as long as the page.
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}");
    return { at: stored.at, results: { ...stored.results } };
  } catch {
    return { results: {} };
  }
}

/** Only a puzzle's first result counts. @param {boolean} [isSolved] */
function record(isSolved) {
  const name = (progress.at = puzzles[number].dataset.name ?? "");
  if (isSolved !== undefined) progress.results[name] ??= isSolved;
  const results = puzzles.flatMap((puzzle) => progress.results[puzzle.dataset.name ?? ""] ?? []);
  byId("tally").textContent = `${results.filter(Boolean).length} / ${results.length}`;
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(progress));
  } catch {}
}

const opening = () => sceneOf(puzzles[number].dataset);
const question = () => solution.slice(0, 2 * turnNumber).reduce(after, opening());
const isAnswered = () => byId("answer").hasChildNodes();

/** @param {Place} place */
function movesFrom(place) {
  const { accepted, wrong, quiet } = turns[turnNumber];
  const legal = [...accepted, ...wrong.map(([line]) => line.split(" ")[0]), ...quiet];
  const { white } = opening();
  return legal.filter((move) => endsOf(move, white)[0] === place);
}

function draw() {
  const steps = viewed?.buttons.slice(0, viewed.depth) ?? [];
  const scene = viewed ? movesOf(steps).reduce(after, viewed.start) : question();
  const lit = held ? [[held, "held"], ...movesFrom(held).map((move) => [move.slice(2, 4), "reachable"])] : [];
  if (cursor && !isAnswered()) lit.push([cursor, "moved"]);
  const arrows = pending ? [[pending, ""]] : [];
  if (isAnswered() && viewed?.depth === 0) {
    arrows.push([puzzles[number].dataset.played ?? "", "played"], ...turns[0].accepted.map((move) => [move, "better"]));
  }
  drawBoard(scene, { flipped, lit, arrows, targets: isAnswered() ? [] : [...new Set([...SQUARES, ...scene.pieces.keys()])] });
  for (const step of all(byId("puzzles"), ".line button")) step.classList.toggle("current", step === steps.at(-1));
  byId("diagram").classList.toggle("asking", !isAnswered());
  byId("promotion").hidden = !pending;
}

/** Takes back whatever was tried. @param {string} [verdict] */
function say(verdict) {
  held = pending = viewed = undefined;
  for (const words of all(byId("verdict"), "b")) words.hidden = words.id !== verdict;
  byId("refutation").replaceChildren();
  byId("chance").hidden = true;
}

/** @param {number} wanted */
function pose(wanted) {
  [number, turnNumber] = [(wanted + puzzles.length) % puzzles.length, 0];
  const { content, dataset } = puzzles[number];
  turns = JSON.parse((dataset.turns ?? "").replaceAll("'", '"'));
  solution = movesOf(all(content, "button"));
  flipped = opening().white;
  byId("count").textContent = `${number + 1} / ${puzzles.length}`;
  byId("task").replaceChildren(content.children[0].cloneNode(true));
  byId("answer").replaceChildren();
  record();
  say();
  draw();
}

/** @param {string | undefined} verdict @param {number} depth */
function reveal(verdict, depth) {
  record(verdict !== undefined);
  say(verdict);
  byId("answer").replaceChildren(puzzles[number].content.children[1].cloneNode(true));
  viewed = { start: opening(), buttons: all(byId("answer"), "button"), depth };
  draw();
}

/** @param {string} move */
function refute(move) {
  const [line, words, chance] = turns[turnNumber].wrong.find(([line]) => line.split(" ")[0] === move) ?? [];
  const isRepeated = turnNumber === 0 && move === puzzles[number].dataset.played;
  record(false);
  say(isRepeated ? "again" : !line ? "quiet" : chance ? "wrong" : "escapes");
  if (line && words) {
    // A Japanese move may hold a wide space, so only a narrow one parts two.
    const texts = words.split(" ");
    const buttons = line.split(" ").map((move, index) => stepButton(move, texts[index]));
    byId("refutation").replaceChildren(...buttons);
    viewed = { start: question(), buttons, depth: Math.min(2, buttons.length) };
  }
  byId("chance").hidden = !chance;
  all(byId("chance"), "span")[0].textContent = chance ?? "";
  draw();
}

/** As `line_buttons` in board.rs. @param {string} move @param {string} text */
function stepButton(move, text) {
  const [button, mark] = [document.createElement("button"), document.createElement("i")];
  [mark.className, mark.textContent] = ["side", text[0]];
  button.dataset.move = move;
  button.append(mark, text.slice(1));
  return button;
}

/** @param {string} move */
function attempt(move) {
  const place = turns[turnNumber].accepted.indexOf(move);
  if (place < 0) return refute(move);
  if (place > 0) return reveal("other", 2 * turnNumber);
  if (turnNumber + 1 === turns.length) return reveal("right", 2 * turnNumber + 1);
  turnNumber += 1;
  say("onward");
  draw();
}

/** Picks a piece up, or puts the held one down. @param {Place | undefined} place */
function choose(place) {
  if (!place || isAnswered()) return;
  const choices = held ? movesFrom(held).filter((move) => move.slice(2, 4) === place) : [];
  if (choices.length === 1) return attempt(choices[0]);
  const isNew = place !== held && movesFrom(place).length > 0;
  say();
  [held, pending] = [isNew ? place : undefined, choices[0]?.slice(0, 4)];
  draw();
  if (pending) byId("promote").focus();
}

/** @param {boolean} promotes */
function settlePromotion(promotes) {
  byId("diagram").focus({ preventScroll: true });
  attempt(pending + (promotes ? "+" : ""));
}

/** The own hand is a tenth row, under the board as it is drawn for the solver. @param {number} across @param {number} down */
function moveCursor(across, down) {
  if (viewed && across) {
    viewed.depth = Math.max(0, Math.min(viewed.buttons.length, viewed.depth + across));
    return draw();
  }
  const { pieces, white } = question();
  const squares = flipped ? [...SQUARES].reverse() : SQUARES;
  const rows = [...Array(9).keys()].map((row) => squares.slice(9 * row, 9 * row + 9));
  const hand = [..."GRBSNLP"].map((letter) => endsOf(`${letter}*`, white)[0]).filter((place) => pieces.has(place));
  if (hand.length && white === flipped) rows.push(hand);
  else if (hand.length) rows.unshift(hand.reverse());
  const row = rows.findIndex((row) => row.includes(cursor ?? ""));
  const next = rows[Math.max(0, Math.min(rows.length - 1, row + down))];
  cursor = row < 0 ? "5e" : next[Math.max(0, Math.min(next.length - 1, rows[row].indexOf(cursor ?? "") + across))];
  if (!isAnswered()) viewed = undefined;
  draw();
}

/** @param {PointerEvent} event */
const placeUnder = (event) => /** @type {HTMLElement | null} */ (document.elementFromPoint(event.clientX, event.clientY))?.dataset.place;

byId("diagram").onpointerdown = (down) => {
  const [diagram, from] = [byId("diagram"), placeUnder(down)];
  down.preventDefault();
  diagram.focus({ preventScroll: true });
  cursor = undefined;
  choose(from);
  if (!held) return;
  const [board, piece] = [all(diagram, "svg")[0], all(diagram, `[data-at="${held}"]`)[0]];
  const scale = 478 / board.getBoundingClientRect().height;
  diagram.setPointerCapture(down.pointerId);
  diagram.onpointermove = ({ clientX, clientY }) => {
    piece.setAttribute("transform", `translate(${scale * (clientX - down.clientX)} ${scale * (clientY - down.clientY)})`);
  };
  diagram.onpointerup = diagram.onpointercancel = (up) => {
    diagram.onpointermove = diagram.onpointerup = diagram.onpointercancel = null;
    piece.removeAttribute("transform");
    if (up.type === "pointerup" && placeUnder(up) !== from) choose(placeUnder(up));
  };
};
byId("puzzles").onclick = (event) => {
  const step = /** @type {HTMLElement} */ (event.target).closest("button");
  const depth = step && viewed ? viewed.buttons.indexOf(step) + 1 : 0;
  if (!viewed || !depth) return;
  viewed.depth = depth;
  draw();
};
byId("promote").onclick = () => settlePromotion(true);
byId("decline").onclick = () => settlePromotion(false);
byId("previous").onclick = () => pose(number - 1);
byId("next").onclick = () => pose(number + 1);
byId("retry").onclick = () => pose(number);
byId("reveal").onclick = () => reveal(undefined, 0);
byId("flip").onclick = () => ((flipped = !flipped), draw());
onKeys(byId("diagram"), { Enter: () => choose(cursor), " ": () => choose(cursor) });
onKeys(byId("puzzles"), {
  ArrowLeft: () => moveCursor(-1, 0),
  ArrowRight: () => moveCursor(1, 0),
  ArrowUp: () => moveCursor(0, -1),
  ArrowDown: () => moveCursor(0, 1),
  Escape: () => isAnswered() || (say(), draw()),
  n: () => pose(number + 1),
  p: () => pose(number - 1),
});
pose(Math.max(0, puzzles.findIndex((puzzle) => puzzle.dataset.name === progress.at)));
