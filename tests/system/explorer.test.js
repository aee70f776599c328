// The API explorer at /docs, in headless Chromium. SCREENSHOTS names a folder to save pictures in.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const program = process.env.ARIMAD ?? fileURLToPath(new URL("../../target/debug/arimad", import.meta.url));
const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();

const picture = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

async function execute(page, operation) {
  const replied = page.waitForResponse((response) => response.url().includes("/v1/forecast"));
  await operation.getByRole("button", { name: "Execute" }).click();
  return replied;
}

test("the body comes first, and every query parameter is one click away", async (t) => {
  const server = spawn(program, ["--listen", "127.0.0.1:0"], { stdio: ["ignore", "pipe", "ignore"] });
  t.after(() => server.kill());
  const [origin] = String(await once(server.stdout, "data")).match(/http:\S+/);
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().includes(origin) || faults.push(request.url()));

  await page.goto(`${origin}/docs`);
  const operation = page.locator(".opblock", { has: page.locator('[data-path="/v1/forecast"]') });
  await operation.locator(".opblock-summary-control").click();
  const body = operation.locator("textarea.body-param__text");
  await body.waitFor();
  const parameters = operation.locator("tr[data-param-name]:visible");
  assert.equal(await parameters.count(), 0);
  await operation.evaluate((element) => element.scrollIntoView());
  await picture(page, "explorer");
  assert.equal((await execute(page, operation)).status(), 200);

  await operation.getByRole("button", { name: "Query parameters" }).click();
  const document = await (await page.request.get(`${origin}/openapi.json`)).json();
  assert.equal(await parameters.count(), document.paths["/v1/forecast"].post.parameters.length);
  assert.ok((await body.boundingBox()).y < (await parameters.first().boundingBox()).y);
  await operation.locator('tr[data-param-name="format"] select').selectOption("csv");
  await picture(page, "explorer-parameters");
  assert.match((await execute(page, operation)).headers()["content-type"], /^text\/csv/);
  assert.deepEqual(faults, []);
});
