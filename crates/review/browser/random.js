// Plays random edits, undos and reloads, and prints what the page then shows of each issue.

import assert from "node:assert/strict";

import { read, scenario } from "./session.js";

const STEPS = 20;

let state = Number(process.argv[4]);
/** Mulberry32. */
function below(limit) {
  state = (state + 0x6d2b79f5) | 0;
  let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
  mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
  return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
}
const oneOf = (choices) => choices[below(choices.length)];
const files = () => [read("issues.csv"), read("corrections.toml")];

await scenario(async ({ page, press, issue, frame, type, box, idle }) => {
  const served = () => page.evaluate(async () => (await fetch("reel")).json());
  const owners = async () => {
    const { issues } = await served();
    const sound = issues.every((it) => it.pages === it.found) ? issues : [];
    return new Map(
      sound.flatMap(({ id, slots }) => slots.filter((it) => it.pin).map((it) => [it.pin, id])),
    );
  };
  const shown = async () => {
    await issue(0);
    const all = [];
    while (all.length < (await page.locator(".issue").count())) {
      const describe = (card) => ({
        ...Object.fromEntries(
          [...card.querySelectorAll(":is(.facts, .details > .line) [name]")].map((it) => [
            it.name,
            it.value,
          ]),
        ),
        badge: card.querySelector(".facts .badge").textContent,
        tiles: [...card.querySelectorAll(".tile")].map((it) => it.querySelector("span").title),
      });
      all.push(await page.locator(".chosen").evaluate(describe));
      await page.keyboard.press("ArrowDown");
    }
    return all;
  };
  const onIssue = (step) => async () => {
    await issue(below((await served()).issues.length));
    const tiles = await page.locator(".tile").count();
    if (tiles > 0) await page.locator(".tile").nth(below(tiles)).click();
    await step(tiles);
    await idle();
    // A new draft asks for its date.
    if (await page.locator("input[name=date]:focus").count()) {
      await box("Date").fill(`1897-04-${10 + below(20)}`);
      await press(oneOf(["Enter", "Enter", "Tab"]));
    }
  };
  const onFrame = async () => {
    const before = await owners();
    await frame(oneOf((await served()).frames.filter((it) => !it.technical)).name);
    await press(oneOf(["x", "x", "[", "]", "k"]));
    for (const [pin, id] of await owners()) {
      assert.equal(before.get(pin) ?? id, id, `${pin} has gone to another issue`);
    }
  };
  const key = (name) => onIssue(() => press(name));
  const edits = [
    ...[onFrame, onFrame, onFrame],
    ...["[", "]", "s", "s", "Delete", "n", "Shift+N", "x", "m", "Enter", "Enter"].map(key),
    onIssue(() => type("Volume", String(below(9) + 1))),
    onIssue(() => type("Date", oneOf(["1897-02-30", "1897-03-04", `1897-05-${10 + below(20)}`]))),
    onIssue(async (tiles) => {
      if (tiles && (await box("Position").isEnabled()))
        await type("Position", String(below(tiles) + 1));
    }),
    onIssue((tiles) => tiles && type("Printed no.", `B${below(9)}`)),
    onIssue((tiles) => tiles && type("Starts section", "Farm")),
  ];

  await issue(0);
  for (let step = 0; step < STEPS; step += 1) {
    const [before, { steps }] = [files(), await served()];
    await oneOf(edits)();
    await press("Escape");
    const [after, made] = [files(), (await served()).steps.undo];
    if (below(4) === 0 && made !== steps.undo) {
      let undone = 0;
      for (; (await served()).steps.undo !== steps.undo; undone += 1) await press("u");
      assert.deepEqual(files(), before);
      if (below(2) === 0) {
        await press(...Array(undone).fill("Control+y"));
        assert.deepEqual(files(), after);
      }
    }
    if (below(8) === 0) {
      const seen = await shown();
      await page.reload();
      assert.deepEqual(await shown(), seen);
    }
  }
  console.log(JSON.stringify(await shown()));
});
