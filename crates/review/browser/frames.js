// Corrects frames by keyboard alone, meets a change on the disk, and searches the text.

import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";

import { current, own, read, scenario } from "./session.js";

const [hostileName, word] = process.argv.slice(4);
const saved = () => read("corrections.toml");
const times = (text) => saved().split(text).length - 1;
const corners = () => [...saved().matchAll(/^corners = (.*)$/gm)].map((it) => JSON.parse(it[1]));

await scenario(async ({ page, press, click }) => {
  await page.locator(".stage[data-showing]").waitFor();
  const typed = saved();
  await press("End");
  assert.equal(await current(page), hostileName);
  assert.equal(await page.locator("img[src=x]").count(), 0);

  await press("z");
  await page.locator(".stage[data-showing=full]").waitFor();
  assert.equal(await page.locator(".frames .scale").textContent(), "100%");
  await press("z", "r", "r", "i", "t");
  for (const line of ["rotation = 180", "negative = true", 'kind = "target"', "checksum = "]) {
    assert.equal(times(line), 1, line);
  }
  await press("Control+z", "u", "u", "u");
  assert.equal(saved(), typed);
  await press("Control+Shift+z");
  assert.equal(times("rotation = 90"), 1);
  await press("Delete");
  assert.equal(saved(), typed);

  await press("Shift+ArrowLeft", "Shift+ArrowLeft", "x");
  assert.equal(times("exclude = true"), 3);
  await press("u", "Escape", "ArrowRight");
  assert.equal(await current(page), "0005.tif");
  await press("1");
  assert.equal(times(".pages]]"), 1);
  await press("2", "]");
  assert.deepEqual([times(".pages]]"), times("exclude = true")], [2, 1]);
  await press("]", "g", "ArrowRight");
  const before = corners();
  await press("Shift+ArrowLeft", "Escape");
  const [left, right] = corners();
  assert(left[1][0] < before[0][1][0] - 10 && right[3][0] < before[1][3][0] - 10, saved());
  assert.deepEqual([left[0], right[2]], [before[0][0], before[1][2]]);
  await press("c", "Shift+ArrowDown", "Escape");
  assert(corners()[0][0][1] > left[0][1] + 10, saved());

  const drawn = corners();
  await press("Shift+ArrowRight", "o");
  assert.deepEqual(corners(), [...drawn, ...drawn]);
  await press("Escape", "r", "r");
  const [c, d, a, b] = corners()[3];
  assert.deepEqual([a, b, c, d], drawn[0], "half a turn makes the left page the right one");

  appendFileSync(own("corrections.toml"), '\n[frames."0001.tif"]\ndpi = 310 # measured\n');
  const theirs = saved();
  await press("x");
  await page.getByRole("alert").getByText("was changed outside this page").waitFor();
  assert.equal(saved(), theirs);
  await click("Save mine as well");
  assert.deepEqual([times("dpi = 310 # measured"), times("exclude = true")], [1, 1]);
  assert(saved().startsWith(typed));

  await press("Home");
  await page.locator(".cell.current .badge", { hasText: "gap" }).waitFor();
  await press("k");
  assert.equal(times('dismissed = ["gap"]'), 1);
  await page.getByText("Flagged · 0 left").waitFor();

  await press("/");
  await page.keyboard.type(word.toUpperCase());
  await page.locator(".results mark", { hasText: word }).first().waitFor();
  await page.locator(".search .stage[data-showing] .hit").first().waitFor();
  await press("Enter");
  await page.locator(".search .stage.zoomed .hit.current").first().waitFor();
});
