// The page has no dead end: what matters comes into view, and there is always a way on.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { assertOnScreen, atBothSizes, cellsOf, downloaded, monthOf, noise, open, openTab, paste, picture, press, settled, shows, type, upload } from "./browser.js";

const LONG_NAME = "Northern distribution centre of the household goods division - shelf";

function shelves(count) {
  const rows = ["shelf,month,sales"];
  for (let shelf = 1; shelf <= count; shelf += 1) {
    for (let step = 0; step < 10; step += 1) rows.push(`${LONG_NAME} ${shelf},${monthOf(step)},${Math.round(10 * shelf + 3 * noise(step + shelf))}`);
  }
  return rows.join("\n");
}

atBothSizes("results and errors come into view, and an error leads to its setting", async (page) => {
  await type(page, "[name=levels]", "90");
  await assertOnScreen(page, "#chart");
  await page.evaluate(() => window.scrollTo(0, document.body.scrollHeight));
  await type(page, "[name=levels]", "190");
  await assertOnScreen(page, "#problem");
  await press(page, "Go to the setting");
  assert.equal(await page.evaluate(() => document.activeElement.name), "levels");
  await assertOnScreen(page, "[name=levels]");
  await press(page, "Undo the last change");
  await shows(page, "#rows th", "90% interval");
});

atBothSizes("a key is asked for in view, and then used", async (page) => {
  await assertOnScreen(page, "#key");
  await page.keyboard.type("open sesame");
  await page.keyboard.press("Enter");
  await shows(page, "#backtest td", "Mean absolute error");
}, ["--api-key", "open sesame"]);

atBothSizes("a long table has pages, a search and whole names, and Back returns to it", async (page) => {
  await upload(page, "shelves.csv", shelves(70));
  await shows(page, "#table-title", "70 series");
  const isWhole = (name) => name.scrollWidth <= name.clientWidth && name.scrollHeight <= name.clientHeight + 1;
  assert.ok(await page.locator("#tiles strong").first().evaluate(isWhole));
  await press(page, "Previous", "#table-pager");
  await shows(page, "#table-pager", "49 to 70 of 70");
  await page.fill("#table [name=search]", "shelf 67");
  assert.deepEqual(await page.locator("#tiles strong").allTextContents(), [`${LONG_NAME} 67`]);
  await press(page, /shelf 67/, "#tiles");
  await shows(page, "#title", `Forecast of ${LONG_NAME} 67`);
  await page.goBack();
  await shows(page, "#tiles strong", "shelf 67");
  await page.goForward();
  await shows(page, "#title", "shelf 67");
  await press(page, "All series");
});

atBothSizes("a series that failed can be mended by itself", async (page) => {
  await paste(page, `${shelves(3)}\n${LONG_NAME} 2,${monthOf(9)},1000`);
  await shows(page, "#table-note", "1 could not be forecast");
  await page.locator("#tiles .failed").press("Enter");
  await assertOnScreen(page, "#problem");
  await press(page, "Keep the last");
  await openTab(page, "Data as read");
  assert.deepEqual((await cellsOf(page, "#preview")).at(-1), ["2020-10-01", "1000"]);
});

atBothSizes("a packed file of many series gives a chart of each, and one download", async (page) => {
  const shops = ["North", "South", "Harbour & Docks", "Airport"];
  const months = Array.from({ length: 48 }, (_, step) => monthOf(step));
  const sales = (shop, step) => Math.round(100 * (shop + 1) + 20 * Math.sin((step * Math.PI) / 6) + 8 * noise(step + shop));
  const table = [["shop", ...months], ...shops.map((name, shop) => [name, ...months.map((_, step) => sales(shop, step))])];
  await upload(page, "shops.csv.gz", gzipSync(table.join("\n")));
  assert.equal(await page.locator("#tiles svg").count(), 4);
  assert.deepEqual([...new Set((await downloaded(page, "table")).map(({ id }) => id))], shops);
  await press(page, /^Harbour/, "#tiles");
  await openTab(page, "Data as read");
  assert.deepEqual((await cellsOf(page, "#preview")).at(-1), ["2023-12-01", String(sales(2, 47))]);
});

test("the Tab key alone leads from the top to an update and through the tabs", async (t) => {
  const page = await open(t);
  await picture(page, "page", false);
  const tabTo = async (id) => {
    for (let presses = 0; presses < 25; presses += 1) {
      await page.keyboard.press("Tab");
      if (await page.evaluate((wanted) => document.activeElement.id === wanted, id)) return;
    }
    assert.fail(`Tab does not reach #${id}`);
  };
  await tabTo("observation");
  await page.keyboard.type("450\n");
  assert.equal((await cellsOf(page, "#rows"))[0][0], "1961-02-01");
  await tabTo("backtest-tab");
  for (const name of ["anomalies", "totals", "effects", "model", "reading", "backtest"]) {
    await page.keyboard.press("ArrowRight");
    await settled(page);
    assert.ok(await page.locator(`#${name}-panel`).isVisible());
  }
});
