// The page loses no input, and misreads none.

import assert from "node:assert/strict";
import { test } from "node:test";
import { atBothSizes, cellsOf, monthly, noise, open, openTab, paste, press, replyToCurl, shows, textOf, type, unfold, upload } from "./browser.js";

const enteredValues = async (page) => (await replyToCurl(page, "forecast")).innovations.map(({ actual }) => actual);

atBothSizes("a typed number may have either decimal mark, and is a question if it could have both", async (page) => {
  await type(page, "#observation", "445,5");
  await shows(page, "#entries li", "445.5 against a forecast");
  await type(page, "#observation", "1,700");
  await shows(page, "#entries li", "could separate thousands or decimals");
  assert.deepEqual(await enteredValues(page), [445.5]);
  await press(page, "1700");
  assert.deepEqual(await enteredValues(page), [445.5, 1700]);
  await type(page, "#observation", "4o0");
  await shows(page, "#entries li", "“4o0” cannot be read as a number");
  await type(page, "[name=threshold]", "620,5");
  await shows(page, "#rows th", "Above 620.5");
});

atBothSizes("a typed number is read as the file's numbers were", async (page) => {
  await paste(page, monthly("month;price", 30, (step) => (1.7 + 0.1 * noise(step)).toFixed(2).replace(".", ",")));
  await type(page, "#observation", "1,700");
  assert.deepEqual(await enteredValues(page), [1.7]);
});

atBothSizes("entered values can be corrected and undone, and outlive another forecast", async (page) => {
  await type(page, "#observation", "4450");
  await shows(page, "#entries li", ": a surprise");
  await type(page, "#observation", "420");
  await type(page, "#entry-0", "445");
  assert.deepEqual(await enteredValues(page), [445, 420]);
  await type(page, "[name=horizon]", "3");
  assert.deepEqual((await cellsOf(page, "#rows")).map(([time]) => time), ["1961-03-01", "1961-04-01", "1961-05-01"]);
  await press(page, "Forecast");
  await press(page, "Undo the last value");
  assert.deepEqual(await enteredValues(page), [445]);
});

test("a long file is edited whole, or not at all", async (t) => {
  const page = await open(t);
  await unfold(page, "[name=mode]");
  await page.getByRole("radio", { name: "Orders" }).check();
  await page.fill("[name=seasonal_order]", "0,0,0");
  const rows = Array.from({ length: 16_000 }, (_, step) => `${step + 1},${(100 + noise(step)).toFixed(5)}`);
  await upload(page, "long.csv", ["t,load", ...rows].join("\n"));
  assert.equal(await page.locator("#data").isEditable(), false);
  await press(page, "Show all of it, to edit it");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("\n16001,100");
  await press(page, "Forecast");
  await shows(page, "#read", "16,001 values");
});

atBothSizes("the answers about one file do not stick to the next", async (page) => {
  const twoColumns = monthly("month,north,south", 24, (step) => `${(50 + noise(step)).toFixed(1)},${(80 + noise(step + 1)).toFixed(1)}`);
  for (const loadNext of [(text) => paste(page, text), (text) => upload(page, "next.csv", text)]) {
    await upload(page, "first.csv", twoColumns);
    await press(page, "south");
    await type(page, "[name=threshold]", "85");
    await unfold(page, "[name=day_first]");
    await page.selectOption("[name=day_first]", "true");
    await loadNext(["day,visits", ...[10, 11, 12, 13, 14, 15, 16, 17].map((day) => `01/${day}/2024,${day % 3}`)].join("\n"));
    await shows(page, "#title", "Forecast of visits");
    assert.equal((await cellsOf(page, "#rows"))[0][0], "2024-01-18");
    assert.equal(await page.locator("#crossing").isVisible(), false);
    assert.equal(await page.inputValue("[name=threshold]"), "");
  }
});

atBothSizes("a reading that was assumed can be turned with one button", async (page) => {
  await paste(page, monthly("month;sales", 12, (step) => `1,${700 + 10 * step + (step % 3)}`).replaceAll(";", "\t"));
  await openTab(page, "Data as read");
  assert.deepEqual((await cellsOf(page, "#preview"))[0], ["2020-01-01", "1700"]);
  await press(page, "Read it as a comma");
  assert.deepEqual((await cellsOf(page, "#preview"))[0], ["2020-01-01", "1.7"]);

  await paste(page, "date,sales\n01/11/2023,5\n01/12/2023,7\n01/01/2024,6\n01/02/2024,8");
  assert.equal((await cellsOf(page, "#rows"))[0][0], "2024-03-01");
  await press(page, "Read the month first");
  assert.equal((await cellsOf(page, "#rows"))[0][0], "2024-01-03");
});

atBothSizes("coefficients show their equation as they are typed, and their MA sign can be turned", async (page) => {
  await unfold(page, "[name=mode]");
  await page.getByRole("radio", { name: "Coefficients" }).check();
  await page.fill("#model", '{"d": 1, "ma": [0.4], "sigma2": 1}');
  await press(page, "Plus, as in R");
  assert.match(await textOf(page, "#typed-equation .equation"), /\(1\s\+\s0\.4B\)/);
  await press(page, "Use the other sign");
  assert.match(await textOf(page, "#typed-equation .equation"), /\(1\s−\s0\.4B\)/);
  await page.fill("#model", '{"d": 1, "drift": 10, "sigma2": 1}');
  await press(page, "Forecast");
  assert.equal((await cellsOf(page, "#rows"))[0][1], "442");
});

atBothSizes("a dropped file is read, and its text stays text", async (page) => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    const rows = [5, 7, 6, 9, 8, 11].map((value, day) => `2024-03-0${day + 1};${value},5;${day * day}`);
    transfer.items.add(new File([["day;<img src=x>;other", ...rows].join("\r\n")], "sales.csv"));
    return transfer;
  });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await shows(page, "#problem", "Which column?");
  await press(page, "<img src=x>");
  await shows(page, "#title", "Forecast of <img src=x>");
  await openTab(page, "Data as read");
  assert.deepEqual((await cellsOf(page, "#preview"))[0], ["2024-03-01", "5.5"]);
  await press(page, "Other series");
  await press(page, "All of them");
  await press(page, /^other/, "#tiles");
  await shows(page, "#title", "Forecast of other");
  assert.equal(await page.locator("img").count(), 0);
});
