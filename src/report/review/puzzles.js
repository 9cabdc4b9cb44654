// @ts-check
/**
 * @typedef {object} Turn Every legal move is in one of its lists.
 * @property {string[]} accepted The first is the solution's.
 * @property {[string, string, string | null][]} wrong Each a line in USI, the same in words, and the chance that is left.
 * @property {string[]} quiet Moves that are no check, where the task is to mate.
 */
/** @typedef {{at?: string, results: Record<string, boolean>}} Progress The puzzle last open, and whether each was solved at the first try. */

const puzzles = templates(".puzzle");
const STORAGE_KEY = `musubi puzzles ${location.pathname}`;
/** The app keeps results itself, and hears of each as an event `attempt`. */
const isInFolder = !document.body.classList.contains("app");
const progress = loadProgress();

let [number, turnNumber, flipped] = [0, 0, false];
/** @type {Turn[]} */
let turns = [];
/** @type {string[]} */
let solution = [];
/** A line that is on the board instead of the question: a refutation, or the answer. @type {{start: Scene, buttons: HTMLElement[], depth: number} | undefined} */
let viewed;

/** @returns {Progress} */
function loadProgress() {
  // A browser may keep no storage for a file, and then the tally lasts as long as the page.
  try {
    const stored = JSON.parse((isInFolder && localStorage.getItem(STORAGE_KEY)) || "{}");
    return { at: stored.at, results: { ...stored.results } };
  } catch {
    return { results: {} };
  }
}

/** Only a puzzle's first result counts. @param {boolean} [isSolved] */
function record(isSolved) {
  const name = (progress.at = puzzles[number].dataset.name ?? "");
  if (isSolved !== undefined && !(name in progress.results)) {
    progress.results[name] = isSolved;
    dispatchEvent(new CustomEvent("attempt", { detail: { name, solved: isSolved } }));
  }
  const results = puzzles.flatMap((puzzle) => progress.results[puzzle.dataset.name ?? ""] ?? []);
  byId("tally").textContent = `${results.filter(Boolean).length} / ${results.length}`;
  try {
    if (isInFolder) localStorage.setItem(STORAGE_KEY, JSON.stringify(progress));
  } catch {}
}

const opening = () => sceneOf(puzzles[number].dataset);
const question = () => solution.slice(0, 2 * turnNumber).reduce(after, opening());
const isAnswered = () => byId("answer").hasChildNodes();

function legalMoves() {
  const { accepted, wrong, quiet } = turns[turnNumber];
  return isAnswered() ? [] : [...accepted, ...wrong.map(([line]) => line.split(" ")[0]), ...quiet];
}

const input = new BoardInput({ scene: question, legal: legalMoves, flipped: () => flipped, draw, play: attempt, touch: say });

function draw() {
  const steps = viewed?.buttons.slice(0, viewed.depth) ?? [];
  const scene = viewed ? movesOf(steps).reduce(after, viewed.start) : question();
  const { lit, arrows, targets } = input.view(scene);
  if (isAnswered() && viewed?.depth === 0) {
    arrows.push([puzzles[number].dataset.played ?? "", "played"], ...turns[0].accepted.map((move) => [move, "better"]));
  }
  drawBoard(scene, { flipped, lit, arrows, targets });
  for (const step of all(byId("puzzles"), ".line button")) step.classList.toggle("current", step === steps.at(-1));
}

/** Takes back whatever was tried. @param {string} [verdict] */
function say(verdict) {
  input.reset();
  viewed = undefined;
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

/** Steps through a line that is shown, and otherwise moves the cursor. @param {number} across @param {number} down */
function steer(across, down) {
  if (viewed && across) {
    viewed.depth = Math.max(0, Math.min(viewed.buttons.length, viewed.depth + across));
    return draw();
  }
  if (!isAnswered()) viewed = undefined;
  input.moveCursor(across, down);
}

byId("puzzles").onclick = (event) => {
  const step = /** @type {HTMLElement} */ (event.target).closest("button");
  const depth = step && viewed ? viewed.buttons.indexOf(step) + 1 : 0;
  if (!viewed || !depth) return;
  viewed.depth = depth;
  draw();
};
byId("previous").onclick = () => pose(number - 1);
byId("next").onclick = () => pose(number + 1);
byId("retry").onclick = () => pose(number);
byId("reveal").onclick = () => reveal(undefined, 0);
byId("flip").onclick = () => ((flipped = !flipped), draw());
onKeys(byId("puzzles"), {
  ArrowLeft: () => steer(-1, 0),
  ArrowRight: () => steer(1, 0),
  ArrowUp: () => steer(0, -1),
  ArrowDown: () => steer(0, 1),
  Escape: () => isAnswered() || (say(), draw()),
  n: () => pose(number + 1),
  p: () => pose(number - 1),
});
pose(Math.max(0, puzzles.findIndex((puzzle) => puzzle.dataset.name === progress.at)));
