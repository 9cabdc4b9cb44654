// @ts-check
// Run by .ci/browser on the reviews of the games written there.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { after, afterEach, before, beforeEach, test } = require("node:test");
const { fileURLToPath, pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const PHONE = { width: 360, height: 640 };
const [REVIEW, RIVAL] = ["review", "rival"].map((name) => pathToFileURL(`${process.env.PAGES}/${name}/index.html`).href);

/** @type {import("playwright-core").Browser} */
let browser;
/** @type {import("playwright-core").Page} */
let page;
/** @type {Error[]} */
let errors;

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
});
after(() => browser.close());
beforeEach(async () => {
  [page, errors] = [await browser.newPage({ viewport: PHONE, colorScheme: "dark" }), []];
  page.on("pageerror", (error) => errors.push(error));
});
afterEach(async () => {
  await page.close();
  assert.deepEqual(errors, []);
});

/** @param {string} selector */
const text = (selector) => page.locator(selector).first().innerText();
/** @param {string} selector */
const count = (selector) => page.locator(selector).count();
/** @param {string[]} keys */
async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}
/** @param {string[]} places */
async function click(...places) {
  for (const place of places) await page.click(`[data-place="${place}"]`);
}
/** The letter of the piece that is drawn there, if there is one. @param {string} place */
const pieceOn = (place) =>
  page.evaluate((place) => {
    const shape = document.querySelector(`#diagram [data-at="${place}"]`)?.getAttribute("href");
    return shape ? document.querySelector(shape)?.textContent : null;
  }, place);

/** Those in templates too. */
const links = () =>
  page.evaluate(() =>
    [document, ...[...document.querySelectorAll("template")].map((template) => template.content)]
      .flatMap((root) => [...root.querySelectorAll("a")])
      .map((link) => ({ url: new URL(link.getAttribute("href") ?? "", location.href).href, isSlip: link.className === "slip" })),
  );

async function openLostGame() {
  await page.goto(REVIEW);
  await page.locator("a", { hasText: "Game 1, move 3" }).first().click();
  await page.waitForSelector("#remarks h2");
}

/** @param {number} number */
async function openPuzzle(number) {
  await page.goto(REVIEW);
  for (let skipped = 1; skipped < number; skipped++) await page.click("#next");
}

test("every link leads where it says, and every page fits a phone and keeps a record's text as text", async () => {
  const open = new Map([REVIEW, RIVAL].map((url) => [url, false]));
  for (const [url, isSlip] of open) {
    assert(fs.existsSync(fileURLToPath(url)), url);
    if (url.endsWith(".kif")) continue;
    await page.goto(url);
    const number = new URL(url).hash.slice(1);
    if (+number) await page.waitForSelector(`#remarks h2 >> text=/^${number}\\. /`);
    if (isSlip) assert.equal(await count("#remarks .verdict"), 1, url);
    assert.deepEqual([await count("script"), await count("img"), await page.evaluate("window.injected")], [1, 0, undefined]);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), url);
    for (const link of await links()) open.set(link.url, link.isSlip || (open.get(link.url) ?? false));
  }
  assert(open.size >= 20 && [...open.keys()].some((url) => url.endsWith(".kif")), `${open.size} links`);
});

test("each mark says what the graph shows, beside the board and without scrolling", async () => {
  await page.goto(REVIEW);
  let marks = 0;
  for (const url of new Set((await links()).map(({ url }) => url.split("#")[0]).filter((url) => url.includes("/games/")))) {
    await page.goto(url);
    const points = (await page.getAttribute("#chances .line", "points"))?.split(" ") ?? [];
    const graph = points.map((point) => 100 - +point.split(",")[1] / 10);
    const owner = (await text(".card:has(#chances) h2")).split("'")[0];
    await page.selectOption("#whose", "bw");
    for (let dots = await count("#chances .dot"); dots > 0; dots--, marks++) {
      await page.click("#flaw");
      const number = parseInt(await text("#remarks h2"));
      const [, side, ...said] = (await text(".verdict")).match(/(\w+)'s chance of winning: (\d+)% → (\d+)%/) ?? [];
      const drawn = [graph[number - 1], graph[number]].map((chance) => (side === owner ? chance : 100 - chance));
      assert(drawn.every((chance, index) => Math.abs(chance - +said[index]) <= 0.51), `${url}#${number}: ${said} and ${drawn}`);
      const box = await page.locator(".verdict").boundingBox();
      assert(box && box.y + box.height <= PHONE.height && (await page.evaluate("scrollY")) === 0, `${url}#${number}`);
    }
  }
  assert(marks >= 4, `${marks} marks`);
});

test("a mark's arrows stand before the move, and its lines step with the game's keys", async () => {
  await openLostGame();
  assert.deepEqual([await pieceOn("8h"), await count(".arrow.played"), await count(".arrow.better")], ["角", 1, 1]);
  assert.match(await text("#remarks"), /White \+\d+[^]*Black loses a bishop[^]*1 s, with 2:58 left/);
  await press("r", "ArrowRight");
  assert.deepEqual([await pieceOn("8h"), await pieceOn("b*"), await count(".arrow")], [null, "角", 0]);
  await press("ArrowLeft", "ArrowLeft");
  assert.equal(await count(".arrow"), 2);
  await page.click(".better button");
  await press("End");
  assert.equal(await count(".better button:last-child.current"), 1);
  await press("Escape", "ArrowRight");
  assert.deepEqual([await pieceOn("3c"), parseInt(await text("#remarks h2"))], ["馬", 3]);
  await press("End", "p");
  assert.match(await text("#moves .current"), /\?/);
});

test("a game's page tells why it was lost, and shows its times and comments", async () => {
  await openLostGame();
  await press("Home");
  await page.locator("#remarks a", { hasText: "The losing move was 3." }).click();
  assert.equal(await count(".arrow"), 2);
  await page.locator("#times .marks").click({ position: { x: 35, y: 5 } });
  assert.match(await text("#remarks"), /^1\. [^]*<\/template><script>/);
  assert.equal(await count("#times .bar"), 8);
  assert.match(await text("dl"), /Event[^]*Time control/);
  assert.equal(await page.locator("i.side").first().evaluate((mark) => getComputedStyle(mark).color), "rgb(0, 0, 0)");
  await press("f");
  assert.equal(await page.getAttribute('#diagram [data-at="1a"]', "x"), "20");
});

test("a mate in three is played out by clicks and a drag, and the tally outlasts a reload", async () => {
  await openPuzzle(1);
  assert.deepEqual([await text("#count"), await text("#answer")], ["1 / 3", ""]);
  await click("1f", "5b");
  await page.click("#promote");
  assert.deepEqual([await text("#verdict"), await pieceOn("5b")], ["Right. Go on.", "銀"]);
  const target = (await pieceOn("4a")) ? "6b" : "4b";
  await page.hover('[data-place="S*"]');
  await page.mouse.down();
  await page.hover(`[data-place="${target}"]`, { force: true });
  await page.mouse.up();
  assert.deepEqual([await text("#verdict"), await pieceOn(target)], ["Solved.", "銀"]);
  await press("n");
  await page.reload();
  assert.deepEqual([await text("#count"), await text("#tally")], ["2 / 3", "1 / 1"]);
});

test("a wrong try is refuted, and does not count as solved", async () => {
  await openPuzzle(2);
  await click("4g", "5h");
  await page.click("#decline");
  assert.match(await text("#verdict"), /^A mate goes by checks|^The king gets away/);
  await page.click("#next");
  await click("1g", "1f");
  assert.match(await text("#verdict"), /^Not that/);
  assert.deepEqual([await pieceOn("1f"), (await count("#refutation button")) > 1], ["歩", true]);
  await click("5i", "4i");
  assert.match(await text("#verdict"), /^That is the move from the game/);
  await page.click("#reveal");
  assert.match(await text("#answer"), /N\*5c[^]*Misses a fork/);
  assert.deepEqual([await count(".arrow"), await text("#tally")], [2, "0 / 2"]);
  await page.click("#answer a.slip");
  await page.waitForSelector("#remarks .verdict");
});

test("a fork is solved with the keyboard alone", async () => {
  await openPuzzle(3);
  await page.focus("#diagram");
  const times = (/** @type {number} */ count, /** @type {string} */ key) => Array(count).fill(key);
  await press(...times(6, "ArrowDown"), "Enter", ...times(7, "ArrowUp"), ...times(4, "ArrowRight"), "Enter");
  assert.deepEqual([await text("#verdict"), await pieceOn("5c")], ["Right. Go on.", "桂"]);
  await press("Enter", "ArrowUp", "ArrowUp", "ArrowRight", "Enter");
  assert.match(await text("#verdict"), /Solved\.$/);
});
