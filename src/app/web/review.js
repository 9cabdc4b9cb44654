// @ts-check
// Starts the analysis of a player's games, and draws the findings again as games are finished.

const { player } = byId("review").dataset;

async function followAnalysis() {
  let [finished, next] = [0, 0];
  const { state } = await watchJob(async (status) => {
    if (status.finished === finished || performance.now() < next) return;
    const began = performance.now();
    finished = status.finished ?? 0;
    await refill(byId("findings"), "review-findings", { player });
    // Drawing a long review must not take the time that its analysis needs.
    next = performance.now() + 10 * (performance.now() - began);
  });
  if (state !== "failed") location.reload();
}

document.getElementById("analyse")?.addEventListener("click", async () => {
  byId("analyse").hidden = true;
  await post("analyse-games", { player });
  await followAnalysis();
});
if (!byId("job").hidden) followAnalysis();
