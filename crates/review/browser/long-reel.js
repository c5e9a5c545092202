// The work for the first screen, and for a step, does not grow with the reel. Times are only shown.

import assert from "node:assert/strict";

import { current, scenario } from "./session.js";

const STEPS = 20;

await scenario(async ({ page, press, requests }) => {
  await page.locator(".stage[data-showing]").waitFor();
  await page.getByText(/Whole reel · 1,2\d\d frames/).waitFor({ state: "attached" });
  const pictures = () => new Set(requests.filter((url) => url.endsWith("/small"))).size;
  assert(pictures() < 30, `${pictures()} pictures were fetched`);
  assert((await page.locator(".cell").count()) < 30);

  await page.addInitScript(() => {
    window.painted = () =>
      new Promise((resolve) => {
        const isShown = () => document.querySelector(".stage[data-showing]");
        const look = () => (isShown() ? resolve(performance.now()) : requestAnimationFrame(look));
        requestAnimationFrame(look);
      });
    window.firstScreen = window.painted();
  });
  await page.reload();
  const first = await page.evaluate(() => window.firstScreen);
  const [steps, names] = [[], new Set()];
  while (steps.length < STEPS) {
    await page.waitForTimeout(100);
    const step = async () => {
      const start = performance.now();
      document.body.dispatchEvent(
        new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }),
      );
      return (await window.painted()) - start;
    };
    steps.push(await page.evaluate(step));
    names.add(await current(page));
  }
  assert.equal(names.size, STEPS);
  steps.sort((a, b) => a - b);
  const [median, worst] = [steps[STEPS / 2], steps.at(-1)].map(Math.round);
  console.log(`First screen ${Math.round(first)} ms; a step ${median} ms, at worst ${worst} ms`);

  await press("End");
  assert.equal(await current(page), "1200.tif");
  assert((await page.locator(".cell").count()) < 30);
});
