// @ts-check
// Lets a person move on the board of `board.js`: by clicks, by dragging, or with the keyboard.

const SQUARES = [..."abcdefghi"].flatMap((rank) => [..."987654321"].map((file) => file + rank));

/**
 * @typedef {object} BoardOwner
 * @property {() => Scene} scene The position to move in.
 * @property {() => string[]} legal Its moves; none while no move is wanted.
 * @property {() => boolean} flipped
 * @property {() => void} draw Draws the board, with the input's `view`.
 * @property {(move: string) => void} play
 * @property {() => void} [touch] Hears that a place was chosen, and no move made.
 */

class BoardInput {
  /** The place that was picked up. @type {Place | undefined} */
  held;
  /** The keyboard's place. @type {Place | undefined} */
  cursor;
  /** The move that waits for its promotion. @type {string | undefined} */
  pending;
  /** When that was offered, and whether to a finger. */
  offered = 0;
  isTouched = false;
  /** The keyboard goes on from where the pointer was used. */
  onPress = () => byId("diagram").focus({ preventScroll: true });

  /** @param {BoardOwner} owner */
  constructor(owner) {
    this.owner = owner;
    byId("diagram").onpointerdown = (event) => this.press(event);
    addEventListener("keydown", () => byId("diagram").classList.remove("pointed"));
    byId("promote").onclick = () => this.settle("+");
    byId("decline").onclick = () => this.settle("");
    onKeys(byId("diagram"), { Enter: () => this.choose(this.cursor), " ": () => this.choose(this.cursor) });
  }

  /** The keys that move the cursor, for the owner to give to an element. */
  arrowKeys() {
    return {
      ArrowLeft: () => this.moveCursor(-1, 0),
      ArrowRight: () => this.moveCursor(1, 0),
      ArrowUp: () => this.moveCursor(0, -1),
      ArrowDown: () => this.moveCursor(0, 1),
      Escape: () => (this.reset(), this.owner.draw()),
    };
  }

  reset() {
    this.held = this.pending = undefined;
  }

  /** What `drawBoard` adds to `scene` for it. @param {Scene} scene */
  view(scene) {
    const { held, cursor, pending } = this;
    const isAsking = this.owner.legal().length > 0;
    const lit = held ? [[held, "held"], ...this.movesFrom(held).map((move) => [move.slice(2, 4), "reachable"])] : [];
    if (cursor && isAsking) lit.push([cursor, "moved"]);
    byId("diagram").classList.toggle("asking", isAsking);
    byId("promotion").hidden = !pending;
    return { lit, arrows: pending ? [[pending, ""]] : [], targets: isAsking ? [...new Set([...SQUARES, ...scene.pieces.keys()])] : [] };
  }

  /** @param {Place} place */
  movesFrom(place) {
    const { white } = this.owner.scene();
    return this.owner.legal().filter((move) => endsOf(move, white)[0] === place);
  }

  /** Picks a piece up, or puts the held one down. @param {Place | undefined} place */
  choose(place) {
    if (!place || !this.owner.legal().length) return;
    const choices = this.held ? this.movesFrom(this.held).filter((move) => move.slice(2, 4) === place) : [];
    const isNew = place !== this.held && this.movesFrom(place).length > 0;
    this.reset();
    if (choices.length === 1) return this.owner.play(choices[0]);
    this.owner.touch?.();
    [this.held, this.pending] = [isNew ? place : undefined, choices[0]?.slice(0, 4)];
    this.owner.draw();
    if (this.held) this.speak(this.held, "held");
    if (this.pending) this.offerPromotion(this.pending);
  }

  /** @param {string} move */
  offerPromotion(move) {
    const kind = this.owner.scene().pieces.get(move.slice(0, 2))?.kind ?? 0;
    all(byId("promotion"), "use").forEach((shape, index) => shape.setAttribute("href", `#p${kind + (index ? 0 : PROMOTED)}`));
    this.offered = performance.now();
    byId("promote").focus({ preventScroll: true });
  }

  /** @param {string} suffix */
  settle(suffix) {
    const move = this.pending + suffix;
    // The touch that opened the choice must not also make it.
    if (!this.pending || (this.isTouched && performance.now() - this.offered < 250)) return;
    this.reset();
    byId("diagram").focus({ preventScroll: true });
    this.owner.play(move);
  }

  /** The mover's hand is a tenth row, on its side of the board. @param {number} across @param {number} down */
  moveCursor(across, down) {
    const [{ pieces, white }, flipped] = [this.owner.scene(), this.owner.flipped()];
    const squares = flipped ? [...SQUARES].reverse() : SQUARES;
    const rows = [...Array(9).keys()].map((row) => squares.slice(9 * row, 9 * row + 9));
    const hand = [..."GRBSNLP"].map((letter) => endsOf(`${letter}*`, white)[0]).filter((place) => pieces.has(place));
    if (hand.length && white === flipped) rows.push(hand);
    else if (hand.length) rows.unshift(hand.reverse());
    const row = rows.findIndex((row) => row.includes(this.cursor ?? ""));
    const next = rows[Math.max(0, Math.min(rows.length - 1, row + down))];
    this.cursor = row < 0 ? "5e" : next[Math.max(0, Math.min(next.length - 1, rows[row].indexOf(this.cursor ?? "") + across))];
    this.owner.draw();
    const isReachable = this.held && this.movesFrom(this.held).some((move) => move.slice(2, 4) === this.cursor);
    this.speak(this.cursor, isReachable ? "reachable" : "");
  }

  /** Tells a screen reader what is there. @param {Place} place @param {string} remark The name of some words. */
  speak(place, remark) {
    const [stack, { dataset: words }] = [this.owner.scene().pieces.get(place), byId("spoken")];
    const piece = stack ? byId(`p${stack.kind + (stack.white ? 14 : 0)}`).dataset.name : words.empty;
    const where = place[1] === "*" ? `${words.hand} ${stack?.count}` : `${place[0]}${words.ranks?.[place.charCodeAt(1) - 97]}`;
    byId("spoken").textContent = [where, piece, words[remark]].filter(Boolean).join(", ");
  }

  /** @param {PointerEvent} down */
  press(down) {
    /** @param {PointerEvent} event */
    const placeUnder = ({ clientX, clientY }) => /** @type {HTMLElement | null} */ (document.elementFromPoint(clientX, clientY))?.dataset.place;
    const [diagram, from] = [byId("diagram"), placeUnder(down)];
    if (!from || down.button > 0) return;
    down.preventDefault();
    diagram.classList.add("pointed");
    this.onPress();
    [this.cursor, this.isTouched] = [undefined, down.pointerType === "touch"];
    this.choose(from);
    if (!this.held) return;
    const piece = () => all(diagram, `[data-at="${from}"]`).at(0);
    const scale = 478 / all(diagram, "svg")[0].getBoundingClientRect().height;
    diagram.setPointerCapture(down.pointerId);
    diagram.onpointermove = ({ clientX, clientY }) => {
      const dragged = piece();
      if (dragged?.nextSibling) dragged.parentNode?.append(dragged);
      dragged?.setAttribute("transform", `translate(${scale * (clientX - down.clientX)} ${scale * (clientY - down.clientY)})`);
    };
    diagram.onpointerup = diagram.onpointercancel = (up) => {
      diagram.onpointermove = diagram.onpointerup = diagram.onpointercancel = null;
      piece()?.removeAttribute("transform");
      if (up.type === "pointerup" && placeUnder(up) !== from) this.choose(placeUnder(up));
    };
  }
}
