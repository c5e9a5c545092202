// Excludes a duplicate, moves a gutter, sets the date, and runs the reel again.

import assert from "node:assert/strict";

import { current, drag, scenario } from "./session.js";

await scenario(async ({ page, idle, press, click, box, run }) => {
  await page.locator(".stage[data-showing]").waitFor();
  assert.equal(await current(page), "0003.tif", "the flagged frame comes first");
  await click("Side by side");
  await page.locator(".panes section:last-child .stage[data-showing]").waitFor();
  await click("Keep 0002.tif");
  await page.getByText("Flagged · 0 left").waitFor();

  await page.locator(".cell[title='0001.tif']").last().click();
  await drag(page, "gutter", [12, 5]);
  await idle();

  await press("l");
  await page.locator(".issue").first().waitFor();
  while ((await page.locator(".issue").count()) > 1) {
    await page.locator(".issue .masthead").last().click();
    await page.locator(".issue:last-child.chosen").waitFor();
    await press("Delete");
  }
  await page.locator(".tile").last().click();
  await click("New issue here");
  assert.equal(await page.locator(".issue").count(), 2);
  await press("Escape", "Control+z");
  assert.equal(await page.locator(".issue").count(), 1, "undo also reaches what is not yet saved");
  await box("Date").fill("April 1, 1897");
  await press("Enter");
  await page.locator(".issue.saved", { hasText: "4 pages from 0001.tif" }).waitFor();

  await run();
});
