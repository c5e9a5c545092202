// Opens a report from the disk: each of its pictures loads, and nothing comes from elsewhere.

import assert from "node:assert/strict";

import { scenario } from "./session.js";

await scenario(async ({ page }) => {
  for (const section of ["#flags", "#pages"]) {
    const images = await page.locator(`${section} img`).all();
    assert(images.length > 1, section);
    for (const image of images) {
      await image.scrollIntoViewIfNeeded();
      await image.evaluate((it) => it.decode());
    }
  }
});
