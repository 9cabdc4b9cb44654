// @ts-check
"use strict";
// Draws positions with the shapes that `board.rs` defines, and at the same places.

/** @typedef {string} Place A square such as `7g`, or a hand's such as `P*` and `p*`. */
/** @typedef {{white: boolean, kind: number, count: number}} Stack */
/** @typedef {{pieces: Map<Place, Stack>, white: boolean, last?: string}} Scene `white` is to move, after the USI move `last`. */

const KINDS = "PLNSBRGK";
const PROMOTED = 8;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {ParentNode} parent @param {string} selector */
const all = (parent, selector) => /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);

/** @param {string} selector */
const templates = (selector) => /** @type {HTMLTemplateElement[]} */ (all(document, `template${selector}`));

/** @param {DOMStringMap} data An element's `data-sfen`, and the `data-move` that led to it. @returns {Scene} */
function sceneOf({ sfen = "", move }) {
  const [board, turn, hands] = sfen.split(" ");
  /** @type {Map<Place, Stack>} */
  const pieces = new Map();
  /** @param {string} letter @param {boolean} promoted @param {number} count */
  const stack = (letter, promoted, count) => ({
    white: letter >= "a",
    kind: KINDS.indexOf(letter.toUpperCase()) + (promoted ? PROMOTED : 0),
    count,
  });
  board.split("/").forEach((row, rank) => {
    let file = 9;
    for (const [, gap, plus, letter] of row.matchAll(/(\d)|(\+?)(\w)/g)) {
      if (letter) pieces.set(file + "abcdefghi"[rank], stack(letter, plus === "+", 1));
      file -= letter ? 1 : +gap;
    }
  });
  for (const [, count, letter] of hands.matchAll(/(\d*)([a-z])/gi)) pieces.set(`${letter}*`, stack(letter, false, +count || 1));
  return { pieces, white: turn === "w", last: move };
}

/** The places that a USI move leaves and reaches. @param {string} move @param {boolean} white */
function endsOf(move, white) {
  const from = move.slice(0, 2);
  return [from[1] === "*" && white ? from.toLowerCase() : from, move.slice(2, 4)];
}

/** @param {Scene} scene @param {string} move A legal one. @returns {Scene} */
function after(scene, move) {
  const { white } = scene;
  const [pieces, [from, to]] = [new Map(scene.pieces), endsOf(move, white)];
  const [moved, taken] = [/** @type {Stack} */ (pieces.get(from)), pieces.get(to)];
  if (moved.count > 1) pieces.set(from, { ...moved, count: moved.count - 1 });
  else pieces.delete(from);
  pieces.set(to, { white, kind: moved.kind + (move.endsWith("+") ? PROMOTED : 0), count: 1 });
  if (taken) {
    const kind = taken.kind % PROMOTED;
    const [hand] = endsOf(`${KINDS[kind]}*`, white);
    pieces.set(hand, { white, kind, count: (pieces.get(hand)?.count ?? 0) + 1 });
  }
  return { pieces, white: !white, last: move };
}

/** A move's name, as `prose` in layout.rs draws it. @param {string} text */
function moveName(text) {
  const mark = document.createElement("i");
  [mark.className, mark.textContent] = ["side", text[0]];
  return [mark, text.slice(1)];
}

/** As `line_buttons` in board.rs. @param {string} move @param {string} text */
function stepButton(move, text) {
  const button = document.createElement("button");
  button.dataset.move = move;
  button.append(...moveName(text));
  return button;
}

/** @param {HTMLElement[]} buttons Those of a line. */
const movesOf = (buttons) => buttons.map((button) => button.dataset.move ?? "");

/**
 * @param {Scene} scene
 * @param {object} view
 * @param {boolean} view.flipped
 * @param {string[][]} [view.lit] Each a place and a class.
 * @param {string[][]} [view.arrows] Each a move of the side to move, and a class.
 * @param {Place[]} [view.targets] What can be pointed at.
 */
function drawBoard({ pieces, white, last }, { flipped, lit = [], arrows = [], targets = [] }) {
  /** @param {Place} place */
  const middle = (place) => {
    if (place[1] === "*") {
      const far = place >= "a" !== flipped;
      return [180 + (far ? -50 : 50) * (3 - KINDS.indexOf(place[0].toUpperCase())), far ? -41 : 387];
    }
    const [x, y] = [380 - 40 * +place[0], 40 * (place.charCodeAt(1) - 97) + 20];
    return flipped ? [360 - x, 360 - y] : [x, y];
  };
  /** @param {Place} place @param {string} attributes */
  const cell = (place, attributes) => {
    const [x, y] = middle(place);
    return `<path ${attributes} d="M${x - 20} ${y - 20}h40v40h-40z"/>`;
  };
  /** @param {[Place, Stack]} entry */
  const piece = ([place, { white, kind, count }]) => {
    const [x, y] = middle(place);
    const number = count > 1 ? `<text x="${x + 16}" y="${y + 16}">${count}</text>` : "";
    return `<use href="#p${kind + (white !== flipped ? 14 : 0)}" data-at="${place}" x="${x}" y="${y}"/>${number}`;
  };
  /** @param {Place} place */
  const dot = (place) => {
    const [[x, y], isCapture] = [middle(place), pieces.has(place)];
    return `<circle class="reachable${isCapture ? " capture" : ""}" cx="${x}" cy="${y}" r="${isCapture ? 17 : 6}"/>`;
  };
  /** @param {string[]} entry */
  const arrow = ([move, name]) => {
    const [[x, y], [toX, toY]] = endsOf(move, white).map(middle);
    const [length, angle] = [Math.hypot(toX - x, toY - y) - 6, (Math.atan2(toY - y, toX - x) * 180) / Math.PI];
    const outline = `M8-4H${length - 16}v-7l16 11l-16 11v-7H8z`;
    return `<path class="arrow ${name}" transform="translate(${x} ${y}) rotate(${angle})" d="${outline}"/>`;
  };
  const [from, to] = last ? endsOf(last, !white) : [];
  const trace = last ? [[to, "lit"], ...(from[1] === "*" ? [] : [[from, "from"]])] : [];
  const parts = [
    `<use href="#board"/><use href="#labels${+flipped}"/>`,
    ...[...trace, ...lit].filter(([, name]) => name !== "reachable").map(([place, name]) => cell(place, `class="${name}"`)),
    ...[...pieces].map(piece),
    ...[...new Set(lit.filter(([, name]) => name === "reachable").map(([place]) => place))].map(dot),
    ...arrows.map(arrow),
    ...targets.map((place) => cell(place, `class="target" data-place="${place}"`)),
  ];
  byId("diagram").innerHTML = `<svg class="board" viewBox="-8 -66 390 478" aria-hidden="true">${parts.join("")}</svg>`;
}

/** @param {EventTarget} element @param {Record<string, () => void>} actions By key. */
function onKeys(element, actions) {
  element.addEventListener("keydown", (any) => {
    const event = /** @type {KeyboardEvent} */ (any);
    if (!Object.hasOwn(actions, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (/** @type {HTMLElement} */ (event.target).closest?.("input, select, textarea") || event.defaultPrevented) return;
    event.preventDefault();
    actions[event.key]();
  });
}
