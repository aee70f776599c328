// What the page shows is true of the request on the screen.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertShownAs, atBothSizes, cellsOf, downloaded, example, monthly, noise, open, openTab, paste, press, replyToCurl, shows, textOf, type, unfold, upload } from "./browser.js";

atBothSizes("after an error, the last chart does not come back as the answer", async (page) => {
  await paste(page, "month,sales\nno,numbers");
  await shows(page, "#problem-detail", /./);
  await page.fill("[name=horizon]", "5");
  await press(page, "Forecast");
  assert.equal(await page.locator("#chart").isVisible(), false);
  assert.equal(await page.getByRole("button", { name: "Download CSV" }).count(), 0);
});

atBothSizes("downloads are of the request on the screen, whatever the form holds", async (page) => {
  await page.fill("[name=horizon]", "2");
  await shows(page, "#outdated", "The form has changed");
  assert.equal((await downloaded(page, "forecast")).length, 24);
  await paste(page, example("regions.csv"));
  const before = await downloaded(page, "table");
  await page.fill("[name=horizon]", "1");
  await page.fill("#data", "1\n2\n3");
  assert.deepEqual(await downloaded(page, "table"), before);
});

atBothSizes("a threshold that has been passed is said to be", async (page) => {
  await type(page, "[name=threshold]", "200");
  await shows(page, "#crossing", "The series is above 200 now.");
  assert.equal((await cellsOf(page, "#rows"))[0][4], "above 99%");
});

atBothSizes("a threshold beyond the horizon gets its date", async (page) => {
  await paste(page, monthly("month,used", 40, (step) => (10 + step + 0.1 * noise(step)).toFixed(2)));
  await page.fill("[name=horizon]", "12");
  // The line 10 + t passes 79.5 at t = 70, which is November 2025.
  await type(page, "[name=threshold]", "79.5");
  await shows(page, "#crossing", /Further ahead: .*2025-11-01/);
  await press(page, /^Show \d+ steps/);
  await shows(page, "#rows td", "2025-11-01");
  await shows(page, "#chart .u-legend", "Threshold");
});

atBothSizes("a holiday that the history never saw is not listed as measured", async (page) => {
  const rows = Array.from({ length: 200 }, (_, day) => {
    const date = new Date(Date.UTC(2024, 2, 1 + day)).toISOString().slice(0, 10);
    const isHoliday = ["03-29", "04-01", "05-01", "05-09", "05-20"].includes(date.slice(5));
    return `${date},${(200 + 4 * noise(day) - (isHoliday ? 120 : 0)).toFixed(1)}`;
  });
  await unfold(page, "#holidays");
  await page.selectOption("#holidays", { label: "Germany" });
  await paste(page, ["day,sales", ...rows].join("\n"));
  await openTab(page, "Effects");
  await type(page, "[name=horizon]", "30");
  assert.doesNotMatch(await textOf(page, "#effects li:has-text('Good Friday')"), /assumed/);
  assert.match(await textOf(page, "#effects li:has-text('Unity')"), /assumed/);
});

atBothSizes("0 for a series on logs gets one message", async (page) => {
  await unfold(page, "[name=mode]");
  await page.getByRole("radio", { name: "Orders" }).check();
  await page.selectOption("[name=transform]", "log");
  await press(page, "Forecast");
  await openTab(page, "Model");
  // R: arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1))
  await shows(page, "#equation", "0.4018B");
  await type(page, "#observation", "0");
  assert.equal(await page.locator("#warnings li, #entries strong").count(), 1);
  assert.doesNotMatch(await textOf(page, "#entries"), /surprise/);
});

atBothSizes("a narrow series is written with enough digits", async (page) => {
  await paste(page, monthly("month,pressure", 36, (step) => (1000.02 + 0.015 * noise(step)).toFixed(2)));
  const [[, value, , interval]] = await cellsOf(page, "#rows");
  assert.match(value, /^1,000\.0\d/);
  assert.equal(new Set([value, ...interval.split(" to ")]).size, 3);
});

atBothSizes("the download and the curl command give the forecast on the screen, also after an update", async (page) => {
  for (const time of ["1961-01-01", "1961-02-01"]) {
    const [cells] = await cellsOf(page, "#rows");
    const [row] = await downloaded(page, "forecast");
    assert.deepEqual([cells[0], row.timestamp], [time, time]);
    assertShownAs(cells[1], Number(row.value));
    assert.equal((await replyToCurl(page, "forecast")).forecast[0].value, Number(row.value));
    await type(page, "#observation", "460");
  }
});

test("the curl command takes a table beyond a shell's longest argument, and runs nothing in it", async (t) => {
  const page = await open(t);
  const name = "it's $(exit) `exit` END_OF_DATA";
  const rows = Array.from({ length: 15_000 }, (_, step) => `${step + 1},${(100 + noise(step)).toFixed(5)}`);
  const text = [`t,${name}`, ...rows].join("\n");
  assert.ok(text.length > 128 * 1024);
  await upload(page, "long.csv", text);
  const { input } = await replyToCurl(page, "forecast");
  assert.deepEqual([input.observations, input.value_column], [15_000, name]);
});
