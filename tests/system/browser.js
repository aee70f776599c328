// What the browser tests share: a service, a page in headless Chromium, and the steps that a person takes on it.
// ARIMAD names the program, and SCREENSHOTS a folder to save pictures in.

import assert from "node:assert/strict";
import { execFileSync, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const SIZES = { desktop: { width: 1280, height: 900 }, phone: { width: 360, height: 740 } };
/** A debug build needs seconds for a long series. */
const PATIENCE = 90_000;
const program = process.env.ARIMAD ?? fileURLToPath(new URL("../../target/debug/arimad", import.meta.url));
const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
const browser = await chromium.launch({ executablePath });
after(() => browser.close());

/** The test fails if the page throws an error, or asks another host for anything. */
export async function open(t, { flags = [], viewport = SIZES.desktop, path = "/" } = {}) {
  const server = spawn(program, ["--listen", "127.0.0.1:0", ...flags], { stdio: ["ignore", "pipe", "ignore"] });
  const [origin] = String(await once(server.stdout, "data")).match(/http:\S+/);
  const isMobile = viewport === SIZES.phone;
  const context = await browser.newContext({ viewport, isMobile, permissions: ["clipboard-read", "clipboard-write"] });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security") && faults.push(message.text()));
  page.on("request", (request) => request.url().includes(origin) || faults.push(request.url()));
  t.after(async () => {
    await context.close();
    server.kill();
    assert.deepEqual(faults, []);
  });
  await page.goto(new URL(path, origin).href);
  if (path === "/") await settled(page);
  return page;
}

/** Runs a test on a desktop and on a phone. The page must end no wider than the screen. */
export function atBothSizes(name, steps, flags = []) {
  for (const [size, viewport] of Object.entries(SIZES)) {
    test(`${name} (${size})`, async (t) => {
      const page = await open(t, { viewport, flags });
      await steps(page);
      await settled(page);
      await picture(page, `${name.replace(/\W+/g, "-").slice(0, 50)}-${size}`, true);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    });
  }
}

export const settled = (page) => page.locator("#output[aria-busy=false]").waitFor({ state: "attached" });
export const picture = (page, name, fullPage) => process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage });
export const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

export async function shows(page, selector, hasText) {
  await settled(page);
  await page.locator(selector, { hasText }).first().waitFor({ timeout: 5_000 });
}

export async function textOf(page, selector) {
  await settled(page);
  return page.locator(selector).first().innerText();
}

/** The cells of a table's body, row by row. */
export async function cellsOf(page, selector) {
  await settled(page);
  return page.locator(`${selector} tbody tr`).evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

/** Presses a button by keyboard, as the tests do throughout. */
export async function press(page, name, within = "body") {
  await page.locator(within).getByRole("button", { name, exact: typeof name === "string" }).first().press("Enter");
  await settled(page);
}

export async function openTab(page, name) {
  await page.getByRole("tab", { name }).press("Enter");
  await settled(page);
}

/** Types into a field, and presses Enter. */
export async function type(page, selector, text) {
  await unfold(page, selector);
  await page.fill(selector, text);
  await page.keyboard.press("Enter");
  await settled(page);
}

/** Opens the folded part of the form that a control is in. */
export async function unfold(page, selector) {
  const summary = page.locator("details:not([open])", { has: page.locator(selector) }).locator("summary");
  if (await summary.count()) await summary.press("Enter");
}

export async function paste(page, text) {
  await page.locator("#data").selectText();
  await page.keyboard.insertText(text);
  await press(page, "Forecast");
}

export async function upload(page, name, content) {
  await page.locator("#file").setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await page.locator("#source", { hasText: name }).waitFor();
  await settled(page);
}

export async function chooseExample(page, file) {
  const before = await page.locator("#source").textContent();
  await page.selectOption("#examples", file);
  await page.locator("#source", { hasNotText: before }).waitFor();
  await settled(page);
}

export async function assertOnScreen(page, selector) {
  await settled(page);
  const { y, height } = await page.locator(selector).first().boundingBox();
  assert.ok(y >= 0 && y + height <= page.viewportSize().height, `${selector} is at ${y}`);
}

/** The rows of a view's download, by the names of their columns. The tests' cells have no commas. */
export async function downloaded(page, view) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, /^Download/, `#${view}-exports`)]);
  const text = readFileSync(await download.path(), "utf8");
  if (download.suggestedFilename().endsWith(".json")) return JSON.parse(text);
  const [names, ...rows] = text.trim().split("\n").map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, place) => [name, cells[place]])));
}

/** The reply that a view's curl command gets, in a shell. */
export async function replyToCurl(page, view) {
  await press(page, "Copy as curl", `#${view}-exports`);
  await shows(page, `#${view}-exports`, "Copied");
  return JSON.parse(execFileSync("sh", { input: await page.evaluate(() => navigator.clipboard.readText()), maxBuffer: 1e8 }));
}

/** Whether `text` is `value`, to as many decimals as it shows. */
export function assertShownAs(text, value) {
  const decimals = text.split(".")[1]?.length ?? 0;
  assert.ok(Math.abs(Number(text.replaceAll(",", "")) - value) <= 0.51 * 10 ** -decimals, `${text} is not ${value}`);
}

export const monthOf = (step) => `${2020 + Math.floor(step / 12)}-${String((step % 12) + 1).padStart(2, "0")}`;

/** A table of months from January 2020, with the rest of each row from `cellsAt`. */
export function monthly(header, count, cellsAt) {
  return [header, ...Array.from({ length: count }, (_, step) => `${monthOf(step)}${header.includes(";") ? ";" : ","}${cellsAt(step)}`)].join("\n");
}

/** Noise between −1 and 1, which is the same in every run. */
export const noise = (step) => Math.sin(step * step);
