"use strict";
// Draws positions with the shapes that `board.rs` defines, and at the same places.
const byId = (id) => document.getElementById(id);
const KINDS = "PLNSBRGK";

// The pieces of an SFEN by place: a square such as `7g`, or a hand's such as `P*`.
function piecesOf(sfen) {
  const [board, , hands] = sfen.split(" ");
  const pieces = new Map();
  const piece = (letter, promoted, count) => ({
    white: letter >= "a",
    kind: KINDS.indexOf(letter.toUpperCase()) + (promoted ? 8 : 0),
    count,
  });
  board.split("/").forEach((row, rank) => {
    let file = 9;
    for (const [, gap, promoted, letter] of row.matchAll(/(\d)|(\+?)(\w)/g)) {
      if (letter) pieces.set(file + "abcdefghi"[rank], piece(letter, promoted, 1));
      file -= gap ?? 1;
    }
  });
  for (const [, count, letter] of hands.matchAll(/(\d*)([a-z])/gi)) pieces.set(`${letter}*`, piece(letter, false, +count || 1));
  return pieces;
}

// The places that a USI move leaves and reaches.
function endsOf(move, white) {
  const from = move.slice(0, 2);
  return [from[1] === "*" && white ? from.toLowerCase() : from, move.slice(2, 4)];
}

const isWhitesTurn = (sfen) => sfen.split(" ")[1] === "w";

// `arrows` are [places, class]. `lit` are [place, class]. Each of `targets` can be clicked.
function drawBoard(container, { sfen, flipped, lit = [], arrows = [], targets = [] }) {
  const middle = (place) => {
    if (place[1] === "*") {
      const far = place >= "a" !== flipped;
      return [180 + (far ? -50 : 50) * (3 - KINDS.indexOf(place[0].toUpperCase())), far ? -41 : 387];
    }
    const [x, y] = [380 - 40 * place[0], 40 * (place.charCodeAt(1) - 97) + 20];
    return flipped ? [360 - x, 360 - y] : [x, y];
  };
  const cell = (place, attributes) => {
    const [x, y] = middle(place);
    return `<path ${attributes} d="M${x - 20} ${y - 20}h40v40h-40z"/>`;
  };
  const piece = ([place, { white, kind, count }]) => {
    const [x, y] = middle(place);
    const number = count > 1 ? `<text x="${x + 16}" y="${y + 16}">${count}</text>` : "";
    return `<use href="#p${kind + (white !== flipped ? 14 : 0)}" x="${x}" y="${y}"/>${number}`;
  };
  const arrow = ([places, name]) => {
    const [[x, y], [toX, toY]] = places.map(middle);
    const [length, angle] = [Math.hypot(toX - x, toY - y) - 6, (Math.atan2(toY - y, toX - x) * 180) / Math.PI];
    const outline = `M8-4H${length - 16}v-7l16 11l-16 11v-7H8z`;
    return `<path class="arrow ${name}" transform="translate(${x} ${y}) rotate(${angle})" d="${outline}"/>`;
  };
  const parts = [
    `<use href="#board"/><use href="#labels${+flipped}"/>`,
    ...lit.map(([place, name]) => cell(place, `class="${name}"`)),
    ...[...piecesOf(sfen)].map(piece),
    ...arrows.map(arrow),
    ...targets.map((place) => cell(place, `class="target" data-place="${place}"`)),
  ];
  container.innerHTML = `<svg class="board" viewBox="-8 -66 390 478">${parts.join("")}</svg>`;
}

// The squares of the move that led to `sfen`.
function litBy(move, sfen) {
  if (!move) return [];
  const [from, to] = endsOf(move, !isWhitesTurn(sfen));
  return from[1] === "*" ? [[to, "lit"]] : [[from, "from"], [to, "lit"]];
}
