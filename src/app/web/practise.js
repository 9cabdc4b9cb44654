// @ts-check
// Reports each puzzle's first result, by which it is scheduled.

addEventListener("attempt", async (event) => {
  await post("attempt", /** @type {CustomEvent} */ (event).detail);
  byId("round-over").hidden = Object.keys(progress.results).length < puzzles.length;
  await refill(byId("progress"), "practise-progress", { player: byId("progress").dataset.player });
});
