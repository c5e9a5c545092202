// Changes a collation that the operator typed: boundaries, missing issues and pages, and a bad date.

import assert from "node:assert/strict";

import { read, scenario } from "./session.js";

await scenario(async ({ page, press, click, tile, run }) => {
  await page.getByRole("tab", { name: "Collate" }).click();
  await page.locator(".issue.saved").nth(1).waitFor();
  await page
    .locator(".masthead > img")
    .first()
    .evaluate((image) => image.decode());

  await page.getByRole("tab", { name: "Frames" }).click();
  await press("x", "l");
  await page.getByText("1 page from 0002.tif").waitFor();
  await press("u");

  const typed = read("issues.csv");
  await press("ArrowDown", "d");
  await page.keyboard.type("1897-02-30");
  await press("Enter");
  await page.getByRole("alert").getByText("Not saved").waitFor();
  assert.equal(read("issues.csv"), typed);

  await press("[");
  await page.locator(".issue.chosen", { hasText: "3 pages from 0002.tif" }).waitFor();
  await tile("0002.tif:2");
  await click("Missing page before");
  await tile("0003.tif");
  await click("New issue here");
  await page.keyboard.type("1897-03-25");
  await press("Tab");
  await page.keyboard.type("XII");
  await press("Enter");
  await page.locator(".issue.saved").nth(2).waitFor();

  await press("ArrowUp", "m");
  await page.keyboard.type("1897-03-18");
  await press("Enter");
  await page.locator(".issue.saved").nth(3).waitFor();
  await page.locator(".chosen").getByLabel("Status").selectOption("Not digitized, published");
  await run();
});
