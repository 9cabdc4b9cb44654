// @ts-check
// Follows a run of learning to its verdict, and sends an nn.bin.

byId("network").onsubmit = async (event) => {
  event.preventDefault();
  const [file] = /** @type {HTMLInputElement} */ (all(byId("network"), "[type=file]")[0]).files ?? [];
  if (file.size > Number(words.limit)) throw new Failure(`${file.name} ${words.tooLarge}`);
  await post(`add-network?${fieldsOf(byId("network"))}`, file);
  location.reload();
};
// A run may be over before this page has loaded.
if (!byId("job").hidden || location.search === "?started") watchJob().then(({ state, go }) => state === "failed" || location.replace(go ?? "learn"));
