// Opens one address in Chromium for a scenario. The Rust test that starts a scenario has made the
// reel, and gives the address and the reel's folder as arguments.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

const [address, folder] = process.argv.slice(2);

export const own = (name) => join(folder, name);
export const read = (name) => (existsSync(own(name)) ? readFileSync(own(name), "utf8") : "");

function findChromium() {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const path = process.env.CHROMIUM ?? paths.find((path) => existsSync(path));
  assert(path, "Install Chromium, or name it in CHROMIUM.");
  return path;
}

/** Any script error, and any request that leaves the page's own folder, fails the scenario. */
export async function scenario(steps) {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu"],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    page.setDefaultTimeout(120_000);
    const [faults, requests] = [[], []];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (it) => /Content.Security.Policy/.test(it.text()) && faults.push(it.text()));
    page.on("request", (request) => requests.push(request.url()));
    const idle = () => page.locator("body[aria-busy=false]").waitFor();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      await idle();
    };
    const click = async (name, within = page) => {
      await within.getByRole("button", { name, exact: true }).first().click();
      await idle();
    };
    await page.goto(address);
    await steps({ page, idle, press, click, requests }).finally(() => assert.deepEqual(faults, []));
    const base = new URL(".", address).href;
    assert.deepEqual(
      requests.filter((url) => !url.startsWith(base)),
      [],
    );
  } finally {
    await browser.close();
  }
}

/** The name of the frame in view. */
export const current = (page) => page.locator(".frames aside h2").textContent();

export async function drag(page, handle, [across, down]) {
  const box = await page.locator(`[data-handle="${handle}"] > :last-child`).boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + across, y + down, { steps: 3 });
  await page.mouse.up();
}
