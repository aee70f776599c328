// The API explorer at /docs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SIZES, open, picture } from "./browser.js";

async function execute(page, operation) {
  const replied = page.waitForResponse((response) => response.url().includes("/v1/forecast"));
  await operation.getByRole("button", { name: "Execute" }).click();
  return replied;
}

test("the body comes first, and every query parameter is one click away", async (t) => {
  const page = await open(t);
  await page.getByText("API explorer").click();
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
  const document = await (await page.request.get(new URL("/openapi.json", page.url()).href)).json();
  assert.equal(await parameters.count(), document.paths["/v1/forecast"].post.parameters.length);
  assert.ok((await body.boundingBox()).y < (await parameters.first().boundingBox()).y);
  await operation.locator('tr[data-param-name="format"] select').selectOption("csv");
  await picture(page, "explorer-parameters");
  assert.match((await execute(page, operation)).headers()["content-type"], /^text\/csv/);
});

test("every route's CSV example is a table that it accepts", async (t) => {
  const page = await open(t, { path: "/docs" });
  const { paths } = await (await page.request.get(new URL("/openapi.json", page.url()).href)).json();
  const takingCsv = Object.keys(paths).filter((path) => paths[path].post?.requestBody?.content["text/csv"]);
  assert.ok(takingCsv.length >= 8);
  for (const path of takingCsv) {
    const operation = page.locator(".opblock", { has: page.locator(`[data-path="${path}"]`) });
    await operation.locator(".opblock-summary-control").click();
    await operation.getByLabel("Request content type").selectOption("text/csv");
    const replied = page.waitForResponse((response) => new URL(response.url()).pathname === path);
    await operation.getByRole("button", { name: "Execute" }).click();
    const response = await replied;
    assert.match(response.request().postData(), /,.*\n/, path);
    // An update also needs the state of an earlier reply.
    if (path === "/v1/update") assert.equal((await response.json()).field, "state");
    else assert.equal(response.status(), 200, path);
    await operation.locator(".opblock-summary-control").click();
  }
});

test("it is laid out for a phone's width", async (t) => {
  const page = await open(t, { viewport: SIZES.phone, path: "/docs" });
  await page.locator(".opblock").first().waitFor();
  await picture(page, "explorer-phone");
  assert.equal(await page.evaluate(() => document.documentElement.clientWidth), SIZES.phone.width);
});
