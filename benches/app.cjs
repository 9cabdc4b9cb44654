// @ts-check
// How quick the app is in Chromium, on Linux. GAMES is a folder of records. .ci/browser installs the package.
//
//     NODE_PATH=target/browser-tools/node_modules node benches/app.cjs target/release/engine GAMES
const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const readline = require("node:readline");
const { chromium } = require("playwright-core");

const [ENGINE, GAMES] = process.argv.slice(2);

/** @param {string} label @param {() => Promise<unknown>} work */
async function time(label, work) {
  const began = performance.now();
  await work();
  console.log(`${label}: ${Math.round(performance.now() - began)} ms`);
}

/** From an event on an element to the first frame in which `selector` matches. @param {import("playwright-core").Page} page @param {string} event @param {string} selector @param {() => Promise<unknown>} act */
async function response(page, event, selector, act) {
  const measured = await page.evaluateHandle(
    ([event, selector]) => {
      /** @type {Promise<number>} */
      const done = new Promise((resolve) => {
        /** @param {Event} heard */
        const wait = (heard) => requestAnimationFrame(() => (document.querySelector(selector) ? resolve(performance.now() - heard.timeStamp) : wait(heard)));
        addEventListener(event, wait, { once: true, capture: true });
      });
      return { done };
    },
    [event, selector],
  );
  await act();
  return Math.round(await measured.evaluate(({ done }) => done));
}

async function main() {
  const browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf-8" }).trim() });
  const [page, home] = [await browser.newPage({ locale: "en" }), fs.mkdtempSync(`${os.tmpdir()}/musubi-`)];
  page.setDefaultTimeout(300_000);
  const engine = spawn(ENGINE, ["app", "--no-open", "--home", home], { stdio: ["ignore", "pipe", "ignore"] });
  let address = "";
  await time("From the start to the first screen", async () => {
    [address] = await once(readline.createInterface(engine.stdout), "line");
    await page.goto(address);
  });
  await time("Import", () => Promise.all([page.setInputFiles("[webkitdirectory]", GAMES), page.waitForURL("**/library")]));
  console.log(await page.innerText("#count"));
  await time("The library's page", () => page.reload());
  for (const [field, value] of [["text", "rook"], ["opponent", "a"], ["from", "2020-01-01"]]) {
    await page.locator("#count").evaluate((count) => count.classList.add("stale"));
    console.log(`Filter by ${field}: ${await response(page, "input", "#count:not(.stale)", () => page.fill(`[name=${field}]`, value))} ms`);
  }

  await page.goto(`${address}review`);
  await page.click("#analyse");
  await page.waitForSelector("#job:has-text('Analysing')");
  await page.goto(address);
  await page.click("button:text-is('Play')");
  const times = [];
  for (const file of [1, 9, 2, 6, 4]) {
    await page.click(`#table[data-turn="human"] [data-place="${file}g"]`);
    times.push(await response(page, "pointerdown", `[data-at="${file}f"]`, () => page.click(`[data-place="${file}f"]`)));
    await page.waitForSelector(`#moves > :nth-child(${2 * times.length})`);
  }
  console.log(`A move shows during a review: ${times.join(", ")} ms`);
  console.log(fs.readFileSync(`/proc/${engine.pid}/status`, "utf-8").match(/VmHWM.*/)?.[0]);
  engine.kill();
  await Promise.all([once(engine, "exit"), browser.close()]);
  fs.rmSync(home, { recursive: true });
}

main();
