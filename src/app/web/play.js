// @ts-check
// A game against the engine. A move is drawn at once, and the server's answer is the truth.

/**
 * @typedef {object} TableView
 * @property {number} version
 * @property {string} sfen
 * @property {string | null} last
 * @property {"human" | "engine" | "nobody"} turn
 * @property {string[]} legal
 * @property {string[]} moves In words.
 * @property {string} status
 * @property {{main: number, byoyomi: number}[] | null} clocks In milliseconds, as the turn began.
 * @property {number} elapsed Since then.
 * @property {boolean} mayUndo
 * @property {boolean} mayDeclare
 * @property {string | null} review
 * @property {{move: string, text: string} | null} [hint]
 */

/** A reply that comes at once is hard to follow. */
const SHORTEST_THOUGHT = 350;
const { id: tableId, white: isWhite, mute: isMute } = byId("table").dataset;

/** @type {TableView | undefined} */
let view;
/** The user's move, until the server has confirmed it. @type {string | undefined} */
let unconfirmed;
let [flipped, turnBegan, isAskingForTime] = [isWhite === "true", 0, false];
/** The version for which a reply has been asked. */
let askedFor = -1;
/** @type {AudioContext | undefined} */
let audio;

function scene() {
  const confirmed = sceneOf({ sfen: view?.sfen, move: view?.last ?? undefined });
  return unconfirmed ? after(confirmed, unconfirmed) : confirmed;
}

const input = new BoardInput({ scene, legal: () => (unconfirmed ? [] : (view?.legal ?? [])), flipped: () => flipped, draw, play });

function draw() {
  if (!view) return;
  const added = input.view(scene());
  if (view.hint && !unconfirmed) added.arrows.push([view.hint.move, "better"]);
  drawBoard(scene(), { ...added, flipped });
  byId("viewer").classList.toggle("flipped", flipped);
}

/** A piece on wood: a short burst of noise through a resonance. */
function clack() {
  if (isMute === "true" || !navigator.userActivation?.hasBeenActive) return;
  audio ??= new AudioContext();
  const buffer = new AudioBuffer({ length: Math.round(audio.sampleRate / 12), sampleRate: audio.sampleRate });
  buffer.getChannelData(0).forEach((_, at, samples) => (samples[at] = (2 * Math.random() - 1) * Math.exp((-11 * at) / samples.length)));
  const [source, body] = [new AudioBufferSourceNode(audio, { buffer }), new BiquadFilterNode(audio, { type: "bandpass", frequency: 1500, Q: 2 })];
  source.connect(body).connect(new GainNode(audio, { gain: 2 })).connect(audio.destination);
  source.start();
}

/** Slides the piece that has just moved from where it stood. @param {Element | undefined} origin @param {string} move */
function slide(origin, move) {
  const piece = all(byId("diagram"), `[data-at="${move.slice(2, 4)}"]`)[0];
  if (!origin || matchMedia("(prefers-reduced-motion)").matches) return;
  const [x, y] = ["x", "y"].map((axis) => Number(origin.getAttribute(axis)) - Number(piece.getAttribute(axis)));
  piece.animate([{ transform: `translate(${x}px, ${y}px)` }, { transform: "none" }], { duration: 160, easing: "ease-out" });
}

/** @param {string[]} moves */
function listMoves(moves) {
  const list = byId("moves");
  // Only what is new is added, so that a screen reader tells only that.
  while (list.lastElementChild && list.lastElementChild.getAttribute("data-name") !== moves[list.children.length - 1]) list.lastElementChild.remove();
  for (const text of moves.slice(list.children.length)) {
    const [row, number] = [document.createElement("div"), document.createElement("small")];
    [number.textContent, row.dataset.name] = [`${list.children.length + 1}`, text];
    row.append(number, ...moveName(text));
    list.append(row);
  }
  list.scrollTop = list.scrollHeight;
}

/** @param {TableView} next */
function show(next) {
  if (view && next.version < view.version) return;
  const reply = view && !unconfirmed && next.moves.length === view.moves.length + 1 && next.last;
  const origin = reply ? all(byId("diagram"), `[data-at="${endsOf(reply, scene().white)[0]}"]`).at(0) : undefined;
  if (next.version !== view?.version) {
    input.reset();
    unconfirmed = undefined;
  }
  [view, turnBegan] = [next, performance.now() - next.elapsed];
  draw();
  if (reply) slide(origin, reply), clack();
  listMoves(next.moves);
  byId("status").textContent = next.hint?.text ?? next.status;
  byId("undo").toggleAttribute("disabled", !next.mayUndo);
  for (const id of ["hint", "resign"]) byId(id).toggleAttribute("disabled", next.turn !== "human");
  [byId("declare").hidden, byId("afterwards").hidden, byId("review").hidden] = [!next.mayDeclare, next.turn !== "nobody", !next.review];
  byId("review").setAttribute("href", next.review ?? "");
  byId("table").dataset.turn = next.turn;
  tick();
  if (next.turn === "engine" && askedFor !== next.version) askForReply(next.version);
}

/** @param {number} version */
async function askForReply(version) {
  askedFor = version;
  try {
    // The pause comes first, so that it is on the engine's clock.
    const clock = view?.clocks?.[Number(isWhite !== "true")];
    if (!clock || clock.byoyomi || clock.main > 50 * SHORTEST_THOUGHT) await pause(SHORTEST_THOUGHT);
    show(await post("table-action", { id: tableId, version, action: "reply" }));
  } catch (failure) {
    askedFor = -1;
    throw failure;
  }
}

/** @param {string} action @param {string} [move] */
const act = async (action, move) => show(await post("table-action", { id: tableId, version: view?.version, action, move }));

const refresh = async () => show(await (await get("table-state", { id: tableId })).json());

/** @param {string} move */
async function play(move) {
  unconfirmed = move;
  draw();
  // After the move is on the screen, since the first sound takes a while to set up.
  requestAnimationFrame(() => setTimeout(clack));
  await act("move", move).finally(() => ((unconfirmed = undefined), draw()));
}

function tick() {
  if (!view?.clocks) return;
  const mover = Number(view.sfen.includes(" w "));
  for (const [side, { main, byoyomi }] of view.clocks.entries()) {
    const [clock] = all(document, `[data-side="${side}"] .clock`);
    const isRunning = side === mover && view.turn !== "nobody";
    const spent = isRunning ? performance.now() - turnBegan : 0;
    const left = main > spent ? main - spent : main + byoyomi - spent;
    const seconds = Math.max(0, Math.ceil(left / 1000));
    clock.textContent = `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}${main > spent && byoyomi ? ` +${byoyomi / 1000}` : ""}`;
    clock.hidden = false;
    clock.classList.toggle("running", isRunning);
    clock.classList.toggle("low", isRunning && main + byoyomi - spent < 10000);
    if (left < 0 && view.turn === "human" && !isAskingForTime) {
      isAskingForTime = true;
      refresh().then(() => (isAskingForTime = false));
    }
  }
}

for (const action of ["undo", "hint", "declare"]) byId(action).onclick = () => act(action);
byId("resign").onclick = () => confirm(byId("resign").dataset.confirm) && act("resign");
byId("flip").onclick = () => ((flipped = !flipped), draw());
onKeys(byId("diagram"), input.arrowKeys());
setInterval(tick, 100);
// The game may have gone on in another tab.
document.addEventListener("visibilitychange", () => document.hidden || refresh());
refresh();
