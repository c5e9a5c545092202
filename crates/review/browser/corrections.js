// Everyday work on frames. Each scenario has a Rust test of its name, which then looks in the batch.

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";

import { current, drag, own, read, says, scenarios, write } from "./session.js";

const places = (page) =>
  page
    .locator(".frames aside button")
    .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));

await scenarios({
  async nothing_moves({ page, button, idle, click, frame, run }) {
    await page.locator(".cards .card").nth(2).waitFor();
    const before = await places(page);
    const { y, height } = await page.locator(".frames aside").boundingBox();
    assert(
      before.every((it) => it.bottom <= y + height),
      "every button is in view under three flags",
    );
    const { x: left, y: top } = await button("Dismiss").boundingBox();
    for (const clickCount of [1, 2, 1]) {
      await page.mouse.move(left + 9, top + 9);
      await page.mouse.down({ clickCount });
      await page.mouse.up({ clickCount });
      await idle();
    }
    assert.deepEqual(await places(page), before);
    assert.match(read("corrections.toml"), /^[^\n]*\nchecksum[^\n]*\ndismissed = \["[a-z]+"\]\n$/);
    await click("Keep");
    await click("Next flagged");

    await frame("0001.tif");
    await click("Blank");
    await says(page.getByRole("status"), /0001.tif is left out of the batch/);
    await click("Undo", page.getByRole("status"));
    await run();
  },

  async one_exposure_stays({ page, click, frame, run }) {
    await page.locator(".stage[data-showing]").waitFor();
    await frame("0002.tif");
    await click("Exclude");
    await page.getByText("Flagged · 1 left").waitFor();
    await click("Compare");
    assert.equal(await page.locator(".panes section").count(), 3);
    await click("Keep 0003.tif");
    await page.getByText("Flagged · 0 left").waitFor();
    await run();
    await frame("0002.tif");
    await click("Compare");
    await click("Keep 0004.tif");
    await run();
  },

  async lean_stays({ page, frame, idle, run }) {
    const cut = async () => {
      const { frames } = await page.evaluate(async () => (await fetch("reel")).json());
      const [[, , width, height], degrees] = frames.find((it) => it.name === "0001.tif").cuts[0];
      return { width, height, degrees };
    };
    await frame("0001.tif");
    const drawn = await page.locator(".cut").boundingBox();
    await drag(page, "corner-0-0", [-8, -60]);
    await idle();
    assert((await page.locator(".cut").boundingBox()).height > drawn.height + 40);
    assert.equal((await cut()).degrees, 0);
    console.log(JSON.stringify(await cut()));

    await frame("0002.tif");
    await drag(page, "lean-0", [-18, 0]);
    await idle();
    await says(page.locator(".page"), /levelled [4-9]/);
    await run();
  },

  async stop_stops({ page, button, click }) {
    await click("Run again");
    await page.locator(".pill.running").waitFor();
    const { x, y } = await button("Stop").boundingBox();
    await page.mouse.move(x + 9, y + 9);
    await page.mouse.down();
    // The page is drawn again while the button is down.
    await page.waitForResponse((it) => it.url().endsWith("/run"));
    await page.waitForTimeout(50);
    await page.mouse.up();
    await page.locator(".pill", { hasText: "Run stopped" }).waitFor();
  },

  async failed_scans({ page, frame, click, idle, run }) {
    await frame("0002.tif");
    await says(page.locator(".cards"), /This frame failed/);
    copyFileSync(own("../../spare.tif"), own("0002.tif"));
    await page.evaluate(() => dispatchEvent(new Event("focus")));
    await idle();
    assert.doesNotMatch(await page.locator(".frames aside").innerText(), /failed/);
    await frame("0003.tif");
    await click("Blank");
    assert.equal(await page.locator(".cell.failed").count(), 0);
    await run();
  },

  async two_on_a_target({ page, frame, click, button, issue, card, run }) {
    await frame("0002.tif");
    await click("Target");
    await run();
    await click("Two");
    assert.equal(await button("Page").getAttribute("aria-pressed"), "true");
    await issue(0);
    await says(card(0), /Saved[^]*4 pages/);
    assert.equal(await page.locator(".tile").count(), 4);
    await run();
  },

  async mixed_turn({ page, frame, click, run }) {
    await frame("0001.tif");
    await frame("0002.tif", ["Shift"]);
    await click("Turn");
    await says(page.locator(".tools"), /turned 180°/);
    await frame("0001.tif");
    await says(page.locator(".tools"), /turned 90°/);
    await run();
  },

  async vanished_frame({ page, frame, button, press, run }) {
    await frame("0001.tif");
    await says(page.locator(".cards"), /press Exclude/);
    assert.equal(await page.locator(".handle").count(), 0);
    assert(await button("Turn").isDisabled());
    await press("r");
    await says(page.getByRole("alert"), /cannot be cut again/);
    assert.equal(read("corrections.toml"), "");
    await run();
  },

  async two_tabs({ page, frame, click, openTab, run }) {
    await frame("0001.tif");
    await click("Exclude");
    const other = await openTab();
    await other.frame("0003.tif");
    await other.click("Exclude");
    const both = read("corrections.toml");
    await click("Undo");
    await says(page.getByRole("alert"), /another tab/);
    assert.equal(read("corrections.toml"), both);
    await click("Undo");
    await says(page.getByRole("status"), /Undone: Exclude 0003.tif/);
    assert.equal(await current(page), "0001.tif");

    await frame("0003.tif");
    write("corrections.toml", `${read("corrections.toml")}\n[frames."0003.tif"]\nkind = "blank"\n`);
    await click("Target");
    await says(page.getByRole("alert"), /now "blank", and yours is "target"/);
    await click("Drop mine");
    await click("Page");
    await run();
  },
});
