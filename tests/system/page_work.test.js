// The work beyond a forecast. Each view's download and curl command must give the numbers on the screen.

import assert from "node:assert/strict";
import { assertShownAs, atBothSizes, cellsOf, chooseExample, downloaded, example, monthly, noise, openTab, paste, press, replyToCurl, settled, shows, textOf, upload } from "./browser.js";

const passengers = example("airline.csv").trim().split("\n").slice(1).map((line) => Number(line.split(",")[1]));
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

atBothSizes("the table follows the chart, and the backtest stands beside the naive forecast", async (page) => {
  assert.equal(await page.locator("#chart + #rows tbody tr").count(), 24);
  await shows(page, "#backtest-chart .u-legend", "Naive");
  const rows = await downloaded(page, "backtest");
  const [[, own, naive]] = await cellsOf(page, "#backtest");
  assertShownAs(own, sum(rows.map((row) => Math.abs(row.actual - row.value))) / rows.length);
  const lastSeason = (row) => passengers[row.t - 1 - 12 * Math.ceil(row.lead / 12)];
  assertShownAs(naive, sum(rows.map((row) => Math.abs(row.actual - lastSeason(row)))) / rows.length);
  assertShownAs(own, (await replyToCurl(page, "backtest")).accuracy.mae);
});

atBothSizes("anomalies are marked and listed", async (page) => {
  assert.equal(await page.locator("#chart .u-legend", { hasText: "Outlier" }).count(), 0);
  await upload(page, "typo.csv", example("airline.csv").replace(/(1956-03[^,]*),317/, "$1,1317"));
  await shows(page, "#warnings li", "1956-03-01");
  await shows(page, "#chart .u-legend", "Outlier");
  await openTab(page, "Anomalies");
  for (const live of ["", "true"]) {
    await page.selectOption("[name=live]", live);
    await shows(page, "#anomalies li", "1956-03-01");
    await shows(page, "#anomalies-chart .u-legend", "Anomaly");
    const { anomalies } = await replyToCurl(page, "anomalies");
    assert.deepEqual(await page.locator("#anomalies li").allTextContents(), anomalies.map(({ kind, description }) => `${kind} ${description}`));
    assert.equal((await downloaded(page, "anomalies")).length, anomalies.length);
  }
});

atBothSizes("quarters and financial years have their totals", async (page) => {
  const forecasts = (await downloaded(page, "forecast")).map(({ value }) => Number(value));
  await openTab(page, "Totals and stock");
  await page.selectOption("#period", "P3M");
  assertShownAs((await cellsOf(page, "#periods"))[0][2], sum(forecasts.slice(0, 3)));
  await page.selectOption("#period", "P1Y");
  await page.selectOption("[name=year_starts]", "4");
  const [[from, soFar, total]] = await cellsOf(page, "#periods");
  assert.equal(from, "1960-04-01");
  assertShownAs(soFar, sum(passengers.slice(-9)));
  assertShownAs(total, sum([...passengers.slice(-9), ...forecasts.slice(0, 3)]));
  assertShownAs(total, Number((await downloaded(page, "periods"))[0].value));
  assertShownAs(total, (await replyToCurl(page, "periods")).period_totals[0].value);
});

atBothSizes("the stock for a lead time is a quantile of its total", async (page) => {
  await chooseExample(page, "spare-part.csv");
  await page.fill("[name=lead_time]", "3");
  await page.fill("[name=confidence]", "90");
  const stock = Number((await textOf(page, "#stock")).match(/the next 3 steps.* at most (\d+)\./)[1]);
  const address = new URL("/v1/forecast?horizon=3&quantiles=0.9&include=cumulative", page.url());
  const { cumulative } = await (await fetch(address, { method: "POST", body: example("spare-part.csv") })).json();
  assert.equal(stock, cumulative[2].q_90);
  assert.equal(Number((await downloaded(page, "stock"))[2].q_90), stock);
  assert.equal((await replyToCurl(page, "stock")).cumulative[2].q_90, stock);
});

atBothSizes("a regressor is chosen from the columns, and its effect is a sentence", async (page) => {
  const price = (step) => 10 + Math.round(2 * noise(3 * step + 1));
  await paste(page, monthly("month,sales,price", 66, (step) => `${step < 60 ? (500 - 20 * price(step) + noise(step)).toFixed(1) : ""},${price(step)}`));
  await press(page, "sales");
  await openTab(page, "Effects");
  await page.getByRole("checkbox", { name: "price" }).press("Space");
  await shows(page, "#effects li", "price");
  const { effects } = await replyToCurl(page, "effects");
  assert.deepEqual(await page.locator("#effects li").allTextContents(), effects.map(({ description }) => description));
  assert.equal((await downloaded(page, "effects")).length, effects.length);
  const forecasts = (await cellsOf(page, "#rows")).map(([, value]) => Math.round(Number(value) / 5) * 5);
  assert.deepEqual(forecasts, [60, 61, 62, 63, 64, 65].map((step) => 500 - 20 * price(step)));
});

atBothSizes("the shop's example shows its holidays", async (page) => {
  await chooseExample(page, "shop.csv");
  await shows(page, "#effects li", "Christmas Day");
  const rows = await downloaded(page, "components");
  const lowest = rows.reduce((least, row) => (Number(row.calendar) < Number(least.calendar) ? row : least));
  assert.match(lowest.timestamp, /-(12-2[56]|01-01)$/);
  await shows(page, "#components h4", "Calendar");
});

atBothSizes("a table has totals that add up, and sorts by size or by backtest error", async (page) => {
  const regionOf = { steady: (step) => 900 + step + noise(step), wild: (step) => 100 + noise(step) + (step > 27 ? 40 * noise(step) : 0), middle: (step) => 400 + noise(step + 5) };
  const tables = Object.entries(regionOf).map(([name, at]) => monthly("month,region,sales", 36, (step) => `${name},${at(step).toFixed(1)}`).split("\n").slice(1));
  await paste(page, ["month,region,sales", ...tables.flat()].join("\n"));
  const namesBy = async (sort) => {
    await page.selectOption("[name=sort]", sort);
    await settled(page);
    return page.locator("#tiles strong").allTextContents();
  };
  assert.deepEqual(await namesBy("size"), ["steady", "middle", "wild"]);
  assert.equal((await namesBy("error"))[0], "wild");
  const { results } = await replyToCurl(page, "table-backtest");
  await shows(page, "#tiles small", `(MASE): ${results.find(({ id }) => id === "wild").accuracy.mase.toFixed(2)}`);

  await page.getByRole("checkbox", { name: "Grand total" }).press("Space");
  await shows(page, "#table-title", "3 series and 1 total");
  const parts = (await downloaded(page, "table")).filter(({ id, lead }) => lead === "1" && id in regionOf);
  await page.locator("#tiles .total").press("Enter");
  assertShownAs((await cellsOf(page, "#rows"))[0][1], sum(parts.map(({ value }) => Number(value))));
  await shows(page, "#backtest td", "Mean absolute error");
});

atBothSizes("the correlograms are of the differenced series, or of the series as it is", async (page) => {
  await openTab(page, "Model");
  await shows(page, "#identified", "a seasonal difference at lag 12");
  const firstBar = async () => (await page.locator("#acf").getAttribute("aria-label")).match(/: ([^,]+)/)[1];
  assertShownAs(await firstBar(), (await downloaded(page, "correlograms")).acf[1]);
  await page.locator("[name=differenced]").press("Space");
  await settled(page);
  // R: acf(AirPassengers)
  assert.equal(await firstBar(), "0.948");
});

for (const [file, selector, text] of [
  ["adverts.csv", "#effects li", "adverts"],
  ["requests.csv", "#anomalies li", "spike"],
  ["disk.csv", "#crossing", "expected to rise to that around 2026-03"],
  ["sales.csv", "#tiles .total", "North"],
]) {
  atBothSizes(`the example ${file} shows what it is for`, async (page) => {
    await chooseExample(page, file);
    await shows(page, selector, text);
  });
}
