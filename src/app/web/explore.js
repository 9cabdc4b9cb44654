// @ts-check
// Adds to a game's viewer: moves of the user's own, the engine's live lines, and the game's analysis.

const explore = byId("explore").dataset;
const liveSwitch = /** @type {HTMLInputElement} */ (byId("live"));
const pageName = `${Math.random()}`;

/** The position that is shown, as USI's `position` has it, and its moves once they are known. @type {{game: string, legal: string[]}} */
let studied = { game: "", legal: [] };
/** Which run of asking for lines is the present one. */
let liveRun = 0;

function gameShown() {
  const { start, steps } = course();
  const played = [...plies.slice(1, start + 1).map((ply) => ply.dataset.move), ...movesOf(steps)];
  return `sfen ${plies[0].dataset.sfen}${played.length ? ` moves ${played.join(" ")}` : ""}`;
}

const input = new BoardInput({ scene: sceneShown, legal: () => studied.legal, flipped: () => flipped, draw, play: tryMove });
// The arrow keys step through the game, unless the board was reached with Tab.
input.onPress = () => byId("diagram").blur();
onKeys(byId("diagram"), input.arrowKeys());

decorate = (scene) => {
  const game = gameShown();
  if (game !== studied.game) study(game);
  return input.view(scene);
};

/** @param {string} game */
async function study(game) {
  const own = (studied = { game, legal: [] });
  input.reset();
  watchLines();
  own.legal = (await post("position", { game })).legal;
  if (own === studied) draw();
}

/** Goes on from the board with these steps, as the user's own line. @param {HTMLElement[]} more */
function extend(more) {
  const [{ start, steps }, element, label] = [course(), document.createElement("p"), document.createElement("span")];
  [element.className, element.dataset.ply, label.textContent] = ["line own", `${start}`, explore.own ?? ""];
  element.append(label, ...[...steps, ...more].map((step) => step.cloneNode(true)));
  all(byId("remarks"), ".own").forEach((old) => old.remove());
  byId("remarks").append(element);
  follow(element, Infinity);
}

/** @param {string} move */
async function tryMove(move) {
  const [{ start }, { game }] = [course(), studied];
  if (!line && plies[start + 1]?.dataset.move === move) return show(start + 1, false);
  liveSwitch.checked = true;
  extend([stepButton(move, " …")]);
  const step = course().steps.at(-1);
  const { last } = await post("position", { game: `${game}${game.includes(" moves ") ? "" : " moves"} ${move}` });
  step?.replaceChildren(...moveName(last));
}

async function watchLines() {
  const run = ++liveRun;
  byId("lines").replaceChildren();
  byId("lines").classList.toggle("on", liveSwitch.checked);
  // No search is begun for a position that is only stepped through.
  await pause(120);
  for (let drawn = ""; run === liveRun && liveSwitch.checked; await pause(400)) {
    const { html, over } = await post("lines", { game: studied.game, page: pageName });
    if (run === liveRun && html !== drawn) byId("lines").innerHTML = drawn = html;
    if (over) return;
  }
}

async function analyse() {
  byId("analyse").hidden = true;
  await post("analyse-game", { id: explore.id, white: explore.white });
  const { state } = await watchJob();
  byId("analyse").hidden = state === "done";
  if (state !== "done") return;
  history.replaceState(null, "", `#${shown}`);
  // Another tab may have begun another game's, and this one must not begin again in answer.
  sessionStorage.setItem("analysed", location.search);
  location.reload();
}

liveSwitch.onchange = () => (liveSwitch.blur(), watchLines());
// Lines are redrawn too often for a click, which needs its button to stay.
byId("lines").onpointerdown = byId("lines").onclick = (event) => {
  const step = /** @type {HTMLElement} */ (event.target).closest("button");
  const steps = step?.parentElement && (event.type === "pointerdown" || !event.detail) ? all(step.parentElement, "button") : [];
  if (step && steps.length) extend(steps.slice(0, steps.indexOf(step) + 1));
};
byId("play-on").onclick = () => location.assign(`play?${encoded({ position: studied.game })}`);
byId("analyse").onclick = analyse;
draw();
if (explore.isNew === "true" && sessionStorage.getItem("analysed") !== location.search) analyse();
sessionStorage.removeItem("analysed");
