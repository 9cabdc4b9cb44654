// @ts-check
// Run by .ci/browser, with the games written there. Each size of screen gets an app of its own, which is killed on the way.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const { after, afterEach, before, describe, test } = require("node:test");
const { chromium } = require("playwright-core");

const { ENGINE = "", GAMES = "" } = process.env;
const SCREENS = {
  desktop: { viewport: { width: 1280, height: 800 } },
  phone: { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true },
};
const SECTIONS = ["", "play", "library", "review", "practise", "learn"];
const MATE_IN_ONE = "4k4/9/4P4/9/9/9/9/9/K8 b G 1";

for (const [name, screen] of Object.entries(SCREENS)) {
  describe(`the app on a ${name}`, () => {
    const home = path.join(path.dirname(GAMES), `home-${name}`);
    /** @type {import("playwright-core").Browser} */
    let browser;
    /** @type {import("playwright-core").Page} */
    let page;
    /** @type {import("node:child_process").ChildProcess} */
    let engine;
    let address = "";
    /** @type {string[]} */
    const errors = [];

    async function start() {
      const child = (engine = spawn(ENGINE, ["app", "--no-open", "--home", home], { stdio: ["ignore", "pipe", "ignore"] }));
      [address] = await once(readline.createInterface(child.stdout), "line");
    }
    async function restart() {
      await page.goto("about:blank");
      engine.kill("SIGKILL");
      await once(engine, "exit");
      await start();
    }
    /** @param {string} route */
    const open = (route) => page.goto(address + route);
    /** @param {string} selector */
    const text = (selector) => page.locator(selector).first().innerText();
    /** @param {string} selector */
    const count = (selector) => page.locator(selector).count();
    /** @param {string} selector */
    const shows = (selector) => page.locator(selector).first().waitFor();
    /** @param {string} selector */
    const press = (selector) => ("hasTouch" in screen ? page.locator(selector).first().tap() : page.locator(selector).first().click());
    /** @param {string[]} places */
    async function move(...places) {
      for (const place of places) await press(`[data-place="${place}"]`);
    }
    /** @param {number} number */
    const awaitMove = (number) => shows(`#table[data-turn="human"] #moves > :nth-child(${number}):last-child`);
    /** @param {number} games */
    const awaitGames = (games) => shows(`#count:text-is("Games: ${games}")`);
    /** @param {string} selector */
    async function download(selector) {
      const [file] = await Promise.all([page.waitForEvent("download"), press(selector)]);
      return fs.readFileSync(await file.path());
    }
    /** It fits the screen, has a label for each control, and has run nobody's text. */
    async function checkScreen() {
      const found = await page.evaluate(() => ({
        excess: Math.max(0, document.documentElement.scrollWidth - document.documentElement.clientWidth),
        unlabelled: [...document.querySelectorAll("input:not([type=hidden]), select, textarea, button")]
          .filter((control) => !(control.ariaLabel || control.closest("label") || control.matches("button:not(:empty)")))
          .map((control) => control.outerHTML),
        injected: "injected" in window || document.querySelectorAll("main img, body script").length > 0,
      }));
      assert.deepEqual(found, { excess: 0, unlabelled: [], injected: false }, page.url());
    }

    before(async () => {
      await start();
      browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
      page = await (await browser.newContext({ ...screen, locale: "en" })).newPage();
      page.setDefaultTimeout(120_000);
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.text().includes("Content Security Policy") && errors.push(message.text()));
      page.on("request", (request) => request.url().startsWith(address) || errors.push(request.url()));
      page.on("dialog", (dialog) => dialog.accept());
    });
    after(async () => {
      engine.kill("SIGKILL");
      await browser.close();
    });
    afterEach(async () => {
      await checkScreen();
      assert.deepEqual(errors.splice(0), []);
    });

    test("no screen is empty at first", async () => {
      for (const route of SECTIONS) {
        await open(route);
        await checkScreen();
        assert((await count("main :is(button, .button)")) > 0, route);
      }
    });

    test("a game is played, survives a reload and a restart, and ends one click from its review", async () => {
      await open("");
      await press("button:text-is('Play')");
      await move("7g");
      assert.equal(await count(".reachable"), 1);
      await move("7f");
      await awaitMove(2);
      await press("#undo");
      await shows("#undo:disabled");
      await press("#hint");
      await shows(".arrow.better");
      await page.dragAndDrop('[data-place="2g"]', '[data-place="2f"]', { force: true });
      await awaitMove(2);
      await page.reload();
      await awaitMove(2);
      await checkScreen();

      await restart();
      await open("");
      await press("a:text-is('Go on')");
      await awaitMove(2);
      await page.focus("#diagram");
      for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "Enter", "ArrowUp"]) await page.keyboard.press(key);
      assert.equal(await page.textContent("#spoken"), "5f, empty, can move here");
      await page.keyboard.press("Enter");
      await awaitMove(4);
      await press("#resign");
      await press("#review:visible");
      await shows("#chances");
      assert.match(await text("#moves"), /P-2f[^]*P-5f/);
    });

    test("a handicap has the engine move first, a clock runs, and a promotion is asked about", async () => {
      await open("play");
      await page.selectOption("[name=handicap]", { label: "Two pieces" });
      await page.selectOption("[name=clock]", "180+0+0");
      await press("button.primary");
      await awaitMove(1);
      await shows('[data-side="0"] .clock.running:text-is("2:59")');
      assert.equal(await count("#diagram [data-at]"), 38);

      await open(`play?${new URLSearchParams({ position: MATE_IN_ONE })}`);
      await press("button.primary");
      await move("5c", "5b");
      await page.waitForTimeout(300);
      await press("#promote");
      await awaitMove(2);
      assert.match(await text("#moves"), /P-5b\+/);
      await press("#undo");
      await shows("#undo:disabled");
      await move("G*", "5b");
      await shows("#status:text-is('You win by mate.')");
    });

    test("games are picked, dropped and pasted, then found, exported, deleted and brought back", async () => {
      await open("library");
      await awaitGames(2);
      const broken = { name: "notes.kif", mimeType: "text/plain", buffer: Buffer.from("shopping list") };
      await page.setInputFiles("input.games[multiple]", [{ ...broken, name: "棋譜.csa", buffer: fs.readFileSync(GAMES) }, broken]);
      await awaitGames(6);
      assert.match(await text("#account"), /Games added: 4\.[^]*notes\.kif: not a game record/);
      await page.evaluate((games) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([games], "again.csa"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      }, fs.readFileSync(GAMES, "utf-8"));
      await shows("#account:has-text('Already in the library: 4')");
      await press("summary:text-is('Paste a record')");
      await page.fill("#paste textarea", "先手：山田\n後手：rival\n▲７六歩 △３四歩 ▲６八飛");
      await press("#paste button");
      await awaitGames(7);

      await Promise.all([page.waitForEvent("load"), press("button:text-is('This is me')")]);
      await shows("strong:text-is('<script>')");
      await page.fill("[name=opponent]", "RIVAL");
      await awaitGames(3);
      await page.selectOption("[name=opening]", "Fourth File Rook");
      await awaitGames(1);
      assert.match(new TextDecoder("shift_jis").decode(await download("[data-act=export]")), /先手：山田[^]*６八飛\(28\)/);
      await press(".listing input");
      await press("[data-act=delete]");
      await awaitGames(0);
      await press("#toast button");
      await awaitGames(1);
    });

    test("a review fills in, and on its positions the user tries moves, sees lines, and plays on", async () => {
      await open("review");
      await press("#analyse");
      await shows("#findings:has-text('Why you lost')");
      await shows("#review:not(:has(#analyse))");
      await page.waitForLoadState();
      await checkScreen();
      await page.locator("tr:has-text('loses a bishop') a.slip").first().click();
      await shows("#remarks .verdict");
      await move("2g", "2f");
      await shows(".own button:has-text('P-2f')");
      await shows("#lines .line:nth-child(3)");
      await checkScreen();
      await page.locator("#lines .line button").first().dispatchEvent("pointerdown");
      assert.equal(await count(".own button"), 2);
      await press("#play-on");
      await press("button.primary");
      await awaitMove(4);
      assert.match(await text("#moves"), /P-7f[^]*P-3d[^]*P-2f/);
    });

    test("puzzles are scheduled by their results, also after a restart", async () => {
      await open("practise");
      const puzzles = Number((await text("#count")).split("/")[1]);
      while (!(await count('#diagram [data-at="S*"]'))) await press("#next");
      await move("1f", "5b");
      await page.waitForTimeout(300);
      await press("#promote");
      await move("S*", (await count('#diagram [data-at="4a"]')) ? "6b" : "4b");
      await shows("#progress td:text-is('1/1')");
      assert.match(new TextDecoder("shift_jis").decode(await download("#answer a[download]")), /５二角成/);
      await checkScreen();

      await restart();
      await open("practise");
      assert.equal(await text("#count"), `1 / ${puzzles - 1}`);
      for (let left = puzzles - 1; left > 0; left--) for (const button of ["#reveal", "#next"]) await press(button);
      await shows("#round-over");
      await page.waitForLoadState("networkidle");
      await press("#round-over a");
      await shows("p:has-text('The next comes back in 10 min')");
    });

    test("a player is learned, judged, saved, and played after a restart", async () => {
      await open("learn");
      await page.fill("form.fields [name=name]", "<b>me");
      await press("button:text-is('Start learning')");
      await shows("#job:has-text('Checking its strength')");
      await checkScreen();
      await press("#job button");
      await shows("dd:has-text('nearest to level')");
      await checkScreen();
      assert.equal((await download("a:text-is('Save it for a GUI')")).toString("latin1", 0, 8), "MUSUBI\0M");

      await restart();
      await open("learn");
      await press("a:text-is('<b>me')");
      await press("a:text-is('Play against it')");
      await page.selectOption("[name=side]", "white");
      await press("button.primary");
      await awaitMove(1);
      assert.match(await text('[data-side="0"]'), /Musubi as <b>me/);
    });

    test("a file that is no network is refused, and one that is becomes the analyst", async () => {
      // K-P 16x2-4-4, with every weight the same.
      const header = Buffer.from(new Uint32Array([0x7af32f16, 0, 0, 0x3f5717ff ^ 32]).buffer);
      const network = Buffer.concat([header, Buffer.alloc(2 * 16 * 1711 + 4 + 2 * 4 * (4 + 32) + 4 + 32, 1)]);
      await open("learn");
      for (const buffer of [Buffer.from("shopping list"), network]) {
        await page.setInputFiles("#network [type=file]", { name: "nn.bin", mimeType: "application/octet-stream", buffer });
        await press("#network button");
        await shows(buffer === network ? "[name=analyst]:has(option[selected]:text-is('nn.bin'))" : "#toast.error:has-text('no nn.bin')");
      }
      await open("review");
      await press("#analyse");
      await press("#job button");
      await page.waitForEvent("load");
    });

    test("language and theme are kept over a restart, on every screen, and Quit ends the program", async () => {
      for (const [field, value] of [["theme", "dark"], ["language", "ja"]]) {
        await press(".menu summary");
        await Promise.all([page.waitForEvent("load"), page.selectOption(`[name=${field}]`, value)]);
      }
      await restart();
      for (const route of [...SECTIONS, "table?id=1", "game?id=3", "model?id=1"]) {
        await open(route);
        await checkScreen();
        assert.match(await text("nav"), /対局[^]*棋譜/);
        assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(25, 24, 22)");
      }
      await press(".menu summary");
      const [[code]] = await Promise.all([once(engine, "exit"), press("#quit")]);
      assert.equal(code, 0);
    });
  });
}
