// @ts-check
// Filters the library as one types, and acts on the games that are ticked, or else on all that are found.

let pageNumber = new URLSearchParams(location.search).get("page") ?? "0";

const filter = () => new URLSearchParams([...fieldsOf(byId("filters"))].filter(([, value]) => value));
const ticked = () => /** @type {HTMLInputElement[]} */ (all(byId("rows"), "input:checked")).map((box) => box.value);

async function list() {
  const fields = filter();
  if (pageNumber !== "0") fields.set("page", pageNumber);
  history.replaceState(null, "", `?${fields}`);
  await refill(byId("rows"), "library-rows", fields);
}

/** @type {Record<string, (games: URLSearchParams) => unknown>} */
const ACTS = {
  export: (games) => location.assign(`export?${games}`),
  learn: (games) => location.assign(`learn?${games}`),
  restore: (games) => post("restore-games", games).then(list),
  async delete(games) {
    /** @type {{ids: number[]}} */
    const { ids } = await post("delete-games", games);
    if (ids.length) toast(`${byId("games").dataset.deleted}${ids.length}`, { undo: () => post("restore-games", { ids: ids.join() }).then(list) });
    await list();
  },
};

byId("filters").oninput = () => ((pageNumber = "0"), list());
byId("filters").onsubmit = (event) => event.preventDefault();
byId("rows").onchange = () => {
  const [count, { all, chosen }] = [ticked().length, byId("count").dataset];
  byId("count").textContent = count ? `${chosen}${count}` : `${all}`;
};
byId("rows").onclick = async (event) => {
  const { act, page } = /** @type {HTMLElement} */ (event.target).dataset;
  if (act) await ACTS[act](ticked().length ? encoded({ ids: ticked().join() }) : filter());
  if (!page) return;
  pageNumber = page;
  await list();
  byId("games").scrollIntoView();
};
if (!byId("job").hidden) watchJob().then(({ state }) => state === "failed" || location.reload());
