const plies = document.querySelectorAll("template.ply");
const moves = [...byId("moves").children];
const graph = byId("cursor").ownerSVGElement;
let flipped = byId("diagram").dataset.bottom === "w";
let shown = 0;
// The data of the ply, or of the move of a line, that is on the board.
let drawn;

function draw(data) {
  const { sfen, move, better } = (drawn = data);
  const arrow = (usi, name) => [endsOf(usi, !isWhitesTurn(sfen)), name];
  const arrows = better ? [arrow(move, "played"), arrow(better, "better")] : [];
  drawBoard(byId("diagram"), { sfen, flipped, lit: litBy(move, sfen), arrows });
  byId("viewer").classList.toggle("flipped", flipped);
}

function show(ply) {
  shown = Math.max(0, Math.min(moves.length, ply));
  draw(plies[shown].dataset);
  byId("remarks").replaceChildren(plies[shown].content.cloneNode(true));
  const place = (graph.viewBox.baseVal.width * shown) / Math.max(1, moves.length);
  byId("cursor").setAttribute("transform", `translate(${place})`);
  moves.forEach((move, index) => move.classList.toggle("current", index + 1 === shown));
  // Not scrollIntoView, which on a narrow screen would scroll the board away.
  byId("moves").scrollTop = shown ? moves[shown - 1].offsetTop - byId("moves").clientHeight / 2 : 0;
}

function showNextFlaw() {
  const isWanted = (move) => move.querySelector("b") && byId("whose").value.includes(move.dataset.side);
  const flawed = moves.flatMap((move, index) => (isWanted(move) ? [index + 1] : []));
  show(flawed.find((ply) => ply > shown) ?? flawed[0] ?? shown);
}

function flip() {
  flipped = !flipped;
  draw(drawn);
}

const actions = {
  first: ["Home", () => show(0)],
  back: ["ArrowLeft", () => show(shown - 1)],
  forward: ["ArrowRight", () => show(shown + 1)],
  last: ["End", () => show(moves.length)],
  flaw: ["n", showNextFlaw],
  flip: ["f", flip],
};
for (const [id, [key, act]] of Object.entries(actions)) {
  byId(id).onclick = act;
  addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
}
moves.forEach((move, index) => (move.onclick = () => show(index + 1)));
graph.onclick = (event) => {
  const box = graph.getBoundingClientRect();
  show(Math.round((moves.length * (event.clientX - box.left)) / box.width));
};
byId("remarks").onclick = ({ target }) => {
  if (!target.matches("button")) return;
  draw(target.dataset);
  for (const step of byId("remarks").querySelectorAll("button")) step.classList.toggle("current", step === target);
};
onhashchange = () => show(parseInt(location.hash.slice(1)) || 0);
onhashchange();
