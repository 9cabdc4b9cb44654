// @ts-check
const plies = templates(".ply");
const moves = all(byId("moves"), "button");
let flipped = byId("viewer").dataset.bottom === "w";
let shown = 0;
/** A marked move has two stops: first its arrows on the position before it, and then the move. */
let isBefore = false;
/** The line that is on the board instead of the game, and how many of its moves. @type {{element: HTMLElement, depth: number} | undefined} */
let line;

/** @param {number} ply */
const isMarked = (ply) => Boolean(moves[ply - 1]?.querySelector("b"));
/** @param {string} name */
const lineNamed = (name) => all(byId("remarks"), `.line.${name}`).at(0);

/** What a page that has an engine adds to the board. @type {(scene: Scene) => {lit?: string[][], arrows?: string[][], targets?: Place[]}} */
let decorate = () => ({});

/** What is on the board: so many plies of the game, and then the steps of a line. */
function course() {
  const steps = line ? all(line.element, "button").slice(0, line.depth) : [];
  return { start: line ? Number(line.element.dataset.ply) : shown - Number(isBefore), steps };
}

function sceneShown() {
  const { start, steps } = course();
  return movesOf(steps).reduce(after, sceneOf(plies[start].dataset));
}

function draw() {
  const [{ steps }, scene] = [course(), sceneShown()];
  const firsts = isBefore && !line ? movesOf(all(byId("remarks"), ".line:not(.own) button:first-of-type")) : [];
  const added = decorate(scene);
  const arrows = [...firsts.map((move, index) => [move, index ? "played" : "better"]), ...(added.arrows ?? [])];
  drawBoard(scene, { ...added, flipped, arrows });
  for (const step of all(byId("remarks"), "button")) step.classList.toggle("current", step === steps.at(-1));
  byId("viewer").classList.toggle("flipped", flipped);
  byId("stage").classList.toggle("aside", Boolean(line));
}

/** @param {number} ply */
function show(ply, before = true) {
  shown = Math.max(0, Math.min(moves.length, ply));
  [isBefore, line] = [before && isMarked(shown), undefined];
  byId("remarks").replaceChildren(plies[shown].content.cloneNode(true));
  draw();
  const place = (1000 * shown) / Math.max(1, moves.length);
  for (const cursor of all(document, ".cursor")) cursor.setAttribute("transform", `translate(${place})`);
  moves.forEach((move, index) => move.classList.toggle("current", index + 1 === shown));
  // Not scrollIntoView, which on a narrow screen would scroll the board away.
  byId("moves").scrollTop = shown ? moves[shown - 1].offsetTop - byId("moves").clientHeight / 2 : 0;
}

/** Before its first move, the game is back. @param {HTMLElement | undefined} element @param {number} depth */
function follow(element, depth) {
  line = element && depth > 0 ? { element, depth: Math.min(depth, all(element, "button").length) } : undefined;
  draw();
}

function forward() {
  if (line) follow(line.element, line.depth + 1);
  else if (isBefore) show(shown, false);
  else if (shown < moves.length) show(shown + 1);
}

function back() {
  if (line) follow(line.element, line.depth - 1);
  else if (isMarked(shown) && !isBefore) show(shown);
  else show(shown - 1, false);
}

/** It goes round at the ends. @param {1 | -1} direction */
function showFlaw(direction) {
  const sides = /** @type {HTMLSelectElement} */ (byId("whose")).value;
  const flawed = moves.flatMap((move, index) => (isMarked(index + 1) && sides.includes(move.dataset.side ?? "") ? [index + 1] : []));
  if (direction < 0) flawed.reverse();
  show(flawed.find((ply) => direction * (ply - shown) > 0) ?? flawed[0] ?? shown);
}

function flip() {
  flipped = !flipped;
  draw();
}

/** Each button's id, its key, and what they do. @type {[string, string, () => void][]} */
const actions = [
  ["first", "Home", () => (line ? follow(line.element, 1) : show(0))],
  ["back", "ArrowLeft", back],
  ["forward", "ArrowRight", forward],
  ["last", "End", () => (line ? follow(line.element, Infinity) : show(moves.length, false))],
  ["flaw", "n", () => showFlaw(1)],
  ["earlier-flaw", "p", () => showFlaw(-1)],
  ["flip", "f", flip],
];
for (const [id, , act] of actions) byId(id).onclick = act;
onKeys(window, {
  ...Object.fromEntries(actions.map(([, key, act]) => [key, act])),
  b: () => follow(lineNamed("better") ?? lineNamed("expected"), 1),
  r: () => follow(lineNamed("punished"), 1),
  Escape: () => follow(undefined, 0),
});
moves.forEach((move, index) => (move.onclick = () => show(index + 1)));
for (const graph of all(document, ".plot .marks")) {
  graph.onclick = (event) => {
    const box = graph.getBoundingClientRect();
    show(Math.round((moves.length * (event.clientX - box.left)) / box.width));
  };
}
/** @param {string} hash */
const showHash = (hash) => show(parseInt(hash.slice(1)) || 0);
byId("remarks").onclick = (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const [link, step] = [target.closest("a"), target.closest("button")];
  // The address may name this move already, and then no change of it would be heard.
  if (link?.hash === location.hash) showHash(link.hash);
  if (step?.parentElement) follow(step.parentElement, all(step.parentElement, "button").indexOf(step) + 1);
};
addEventListener("hashchange", () => showHash(location.hash));
showHash(location.hash);
