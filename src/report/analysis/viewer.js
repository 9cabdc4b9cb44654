"use strict";
const byId = (id) => document.getElementById(id);
const plies = document.querySelectorAll("template.ply");
const moves = [...byId("moves").children];
const graph = byId("cursor").ownerSVGElement;
let shown = 0;

function show(ply) {
  shown = Math.max(0, Math.min(moves.length, ply));
  const [board, remarks] = plies[shown].content.cloneNode(true).children;
  byId("diagram").replaceChildren(board);
  byId("remarks").replaceChildren(remarks);
  const place = (graph.viewBox.baseVal.width * shown) / Math.max(1, moves.length);
  byId("cursor").setAttribute("transform", `translate(${place})`);
  moves.forEach((move, index) => move.classList.toggle("current", index + 1 === shown));
  // Not scrollIntoView, which on a narrow screen would scroll the board away.
  byId("moves").scrollTop = shown ? moves[shown - 1].offsetTop - byId("moves").clientHeight / 2 : 0;
}

function showNextFlaw() {
  const flawed = moves.flatMap((move, index) => (move.querySelector("b") ? [index + 1] : []));
  show(flawed.find((ply) => ply > shown) ?? flawed[0] ?? shown);
}

const actions = {
  first: ["Home", () => show(0)],
  back: ["ArrowLeft", () => show(shown - 1)],
  forward: ["ArrowRight", () => show(shown + 1)],
  last: ["End", () => show(moves.length)],
  flaw: ["n", showNextFlaw],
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
  byId("diagram").replaceChildren(target.querySelector("template").content.cloneNode(true));
  for (const step of target.parentNode.children) step.classList.toggle("current", step === target);
};
show(0);
