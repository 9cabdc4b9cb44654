// @ts-check
// Sends dropped, chosen and pasted games to the library. Many files go in one tar, which the server reads like a folder.

/** @typedef {{path: string, content: Blob}} Upload */

const BLOCK = 512;
const BATCH = { files: 500, bytes: 16 << 20 };

/** @param {string} name @param {number} size @param {string} type */
function tarHeader(name, size, type) {
  const header = new Uint8Array(BLOCK);
  /** @param {number} at @param {string} text */
  const write = (at, text) => header.set(new TextEncoder().encode(text), at);
  write(0, name);
  write(124, size.toString(8).padStart(11, "0"));
  write(148, `        ${type}`);
  write(257, "ustar  ");
  write(148, `${header.reduce((sum, byte) => sum + byte).toString(8).padStart(6, "0")}\0`);
  return header;
}

/** Each name goes in a record of its own, which has no limit of length. @param {Upload[]} uploads */
function tar(uploads) {
  /** @param {string} name @param {string} type @param {Blob | Uint8Array} content */
  const member = (name, type, content) => {
    const size = content instanceof Blob ? content.size : content.length;
    return [tarHeader(name, size, type), content, new Uint8Array((BLOCK - (size % BLOCK)) % BLOCK)];
  };
  /** @param {Upload} upload */
  const members = ({ path, content }) => [...member("././@LongLink", "L", new TextEncoder().encode(`${path}\0`)), ...member("file", "0", content)];
  return new Blob([...uploads.flatMap(members), new Uint8Array(2 * BLOCK)]);
}

/** @param {Upload[]} uploads */
async function addGames(uploads) {
  // The limit is on the whole tar.
  const tooLarge = uploads.find(({ content }) => content.size > Number(words.limit) - 16 * BLOCK);
  if (tooLarge) throw new Failure(`${tooLarge.path} ${words.tooLarge}`);
  if (!uploads.length) return;
  const token = `${Date.now()}-${Math.random()}`;
  toast(words.importing ?? "", { stays: true });
  for (let first = 0, end = 0; first < uploads.length; first = end) {
    for (let bytes = 0; end < uploads.length && end - first < BATCH.files; end++) {
      bytes += uploads[end].content.size;
      if (bytes > BATCH.bytes && end > first) break;
    }
    const { games } = await post(`import?token=${token}`, tar(uploads.slice(first, end)));
    toast(`${words.importing} ${games}`, { stays: true });
  }
  location.assign("library");
}

/** The file, or all under the folder. @param {FileSystemEntry} entry @returns {Promise<Upload[]>} */
async function uploadsIn(entry) {
  if (entry.isFile) {
    const content = await new Promise((found, failed) => /** @type {FileSystemFileEntry} */ (entry).file(found, failed));
    return [{ path: entry.fullPath.slice(1), content }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Upload[][]} */
  const uploads = [];
  // A reader gives a few entries at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((found, failed) => reader.readEntries(found, failed));
    if (!entries.length) return uploads.flat();
    uploads.push(...(await Promise.all(entries.filter(({ name }) => !name.startsWith(".")).map(uploadsIn))));
  }
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
addEventListener("drop", async (event) => {
  document.body.classList.remove("dropping");
  const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
  if (!items.length || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  /** @param {DataTransferItem} item */
  const uploadsOf = (item) => {
    const [entry, content] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? uploadsIn(entry) : content ? [{ path: content.name, content }] : [];
  };
  await addGames((await Promise.all(items.map(uploadsOf))).flat());
});

for (const picker of /** @type {HTMLInputElement[]} */ (all(document, "input.games"))) {
  picker.onchange = async () => {
    const uploads = [...(picker.files ?? [])].map((content) => ({ path: content.webkitRelativePath || content.name, content }));
    await addGames(uploads).finally(() => (picker.value = ""));
  };
}

document.getElementById("paste")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { value } = /** @type {HTMLTextAreaElement} */ (all(byId("paste"), "textarea")[0]);
  await addGames([{ path: "pasted.txt", content: new Blob([value]) }]);
});
