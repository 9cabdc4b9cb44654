// @ts-check
// What every screen of the app has: requests, forms, messages, and the progress of a job.

/** @typedef {Record<string, string | number | boolean | undefined> | URLSearchParams} Fields */
/** @typedef {{state: string, label?: string, share?: number, finished?: number, chart?: string, go?: string}} JobStatus */

const words = document.body.dataset;
let toastTimer = 0;

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** @param {string} text @param {{isError?: boolean, undo?: () => Promise<unknown>, stays?: boolean}} [manner] */
function toast(text, { isError = false, undo, stays = false } = {}) {
  const [box, [message, button]] = [byId("toast"), all(byId("toast"), "span, button")];
  [box.hidden, button.hidden, message.textContent] = [!text, !undo, text];
  box.classList.toggle("error", isError);
  button.onclick = () => (toast(""), undo?.());
  clearTimeout(toastTimer);
  if (!stays) toastTimer = setTimeout(() => (box.hidden = true), undo ? 15000 : 8000);
}

/** @param {Fields} fields */
function encoded(fields) {
  if (fields instanceof URLSearchParams) return fields;
  return new URLSearchParams(Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])));
}

/** @param {HTMLElement} form */
const fieldsOf = (form) => new URLSearchParams([...new FormData(/** @type {HTMLFormElement} */ (form))].map(([name, value]) => [name, `${value}`]));

/** An error whose message is for the user. */
class Failure extends Error {}

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Failure)) return;
  event.preventDefault();
  toast(event.reason.message, { isError: true });
});

/** @param {string} address @param {RequestInit} [options] */
async function request(address, options) {
  const response = await fetch(address, options).catch(() => undefined);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => undefined);
  throw new Failure(refusal?.error ?? words.unreachable);
}

/** @param {string} route @param {Fields} fields */
const get = (route, fields) => request(`${route}?${encoded(fields)}`);

/** @param {string} route @param {Fields | Blob} body @returns {Promise<any>} */
const post = async (route, body) => (await request(route, { method: "POST", body: body instanceof Blob ? body : encoded(body) })).json();

/** Fills `element` with markup that the server has drawn and escaped. @param {HTMLElement} element @param {string} route @param {Fields} fields */
async function refill(element, route, fields) {
  const turn = (element.dataset.turn = `${Number(element.dataset.turn ?? 0) + 1}`);
  const markup = await (await get(route, fields)).text();
  // A slow answer must not replace that to a later question.
  if (element.dataset.turn === turn) element.innerHTML = markup;
}

/** As records write it. */
function localTime() {
  const now = new Date();
  return new Date(now.getTime() - 60000 * now.getTimezoneOffset()).toISOString().slice(0, 19).replace("T", " ").replaceAll("-", "/");
}

document.addEventListener("submit", async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const { post: route, confirm: question } = form.dataset;
  if (!route) return;
  event.preventDefault();
  if (form.ariaBusy === "true" || (question && !confirm(question))) return;
  const fields = fieldsOf(form);
  fields.set("now", localTime());
  form.ariaBusy = "true";
  const { go } = await post(route, fields).finally(() => (form.ariaBusy = null));
  if (go) location.assign(go);
  else location.reload();
});

document.addEventListener("change", (event) => {
  const form = /** @type {HTMLSelectElement} */ (event.target).form;
  if (form && "onChange" in form.dataset) form.requestSubmit();
});

document.addEventListener("click", (event) => {
  const menu = /** @type {HTMLDetailsElement} */ (all(document, ".menu")[0]);
  if (menu?.open && !menu.contains(/** @type {Node} */ (event.target))) menu.open = false;
});

byId("quit").onclick = async () => {
  const farewell = document.createElement("p");
  [farewell.className, farewell.textContent] = ["card empty", byId("quit").dataset.farewell ?? ""];
  await post("quit", {});
  document.body.replaceChildren(farewell);
};

/** Shows the page's job until it has ended. @param {(status: JobStatus) => unknown} [onProgress] @returns {Promise<JobStatus>} */
async function watchJob(onProgress) {
  const panel = byId("job");
  const [label, cancel, bar, chart] = all(panel, ":scope > .row > *, progress, .chart");
  cancel.onclick = () => post("cancel", { kind: panel.dataset.kind });
  for (let drawn = ""; ; await pause(300)) {
    /** @type {JobStatus} */
    const status = await (await get("job", { kind: panel.dataset.kind })).json();
    panel.hidden = status.state !== "running";
    if (status.state === "failed") toast(status.label ?? "", { isError: true, stays: true });
    if (panel.hidden) return status;
    if (label.textContent !== status.label) label.textContent = status.label ?? "";
    if (typeof status.share === "number") bar.setAttribute("value", `${status.share}`);
    else bar.removeAttribute("value");
    if (drawn !== status.chart) chart.innerHTML = drawn = status.chart ?? "";
    await onProgress?.(status);
  }
}
