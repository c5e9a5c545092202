// How the reel stands, and running it again.

import { get, post } from "./api.js";
import { button, count, fill, html, prose } from "./dom.js";
import { hasFailed } from "./layout.js";
import { complain, reel, refresh, settled } from "./store.js";

/**
 * @typedef {object} Progress
 * @property {boolean} running
 * @property {boolean} ours
 * @property {[done: number, all: number] | null} frames
 * @property {string[]} lines
 * @property {boolean} unrecorded
 */

const POLL_MILLISECONDS = 500;

/** @type {Progress} */
let progress = { running: false, ours: false, frames: null, lines: [], unrecorded: false };
let isFollowing = false;

const panel = html("div", { class: "standing", popover: true, id: "standing" });
const pill = html("button", { popovertarget: "standing" });
const start = button("Run again", rerun, { class: "primary", title: "Ctrl+Enter" });

export const runControls = [pill, start, panel];

export async function rerun() {
  await settled();
  follow(() => post("run"), true);
}

/** Picks up a run that is under way, wherever it was started. */
export const lookForRun = () => follow(() => get("run"), false);

/** @param {() => Promise<Progress>} begin @param {boolean} isAsked Whether the operator asked for it. */
async function follow(begin, isAsked) {
  try {
    progress = await begin();
    if (isAsked) panel.showPopover();
    if (isFollowing || !(isAsked || progress.running)) return;
    isFollowing = true;
    while (progress.running) {
      renderRun();
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      const now = await get("run");
      // The outcome is shown only with the reel that it left.
      if (!now.running) await refresh();
      progress = now;
    }
  } catch (error) {
    progress = { ...progress, running: false };
    complain(/** @type {Error} */ (error).message);
  }
  isFollowing = false;
  renderRun();
}

/** @returns {[tone: string, label: string, heading: string]} */
function standing() {
  if (progress.running) return ["running", "Running", "The reel is being run"];
  if (progress.unrecorded)
    return ["failed", "Run stopped", "The run did not get to its end. Finished work is kept"];
  if (reel.edited)
    return [
      "flagged",
      "Changes to run",
      "Your changes are saved, and reach the batch at the next run",
    ];
  if (reel.state === "done" && reel.batchWaitsFor)
    return ["flagged", "Batch waits", `This reel is done, but ${reel.batchWaitsFor}`];
  if (reel.state === "withdrawn") return ["flagged", "Withdrawn", "Run puts this reel back"];
  if (reel.state === "done") return ["ready", "Batch ready", "The batch is ready"];
  if (reel.state === "new") return ["flagged", "Not yet run", "The reel has not been run"];
  if (reel.state === "failed") return ["failed", "Failed", "Not ready: something failed"];
  if (reel.state === "waiting")
    return ["flagged", "Batch waits", "Not ready: the batch waits for you"];
  return ["flagged", "Unfinished", "Not ready: the last run did not finish"];
}

export function renderRun() {
  const [tone, label, heading] = standing();
  const { running, ours, frames, lines, unrecorded } = progress;
  const [done, all] = frames ?? [0, 0];
  fill(pill, running && done < all ? `${label} ${done} of ${all}` : label).className =
    `pill ${tone}`;
  start.disabled = running;
  const flags = reel.frames.reduce((sum, frame) => sum + frame.flags.length, 0);
  const steps = [
    ...reel.frames.filter(hasFailed).map((frame) => frame.failure),
    ...reel.obstacles,
    flags > 0 && `Correct or dismiss ${count(flags, "flag")}.`,
    tone === "ready" && `Run the Library’s validator on ${reel.batch}, and deliver it.`,
  ].filter(Boolean);
  const list = (/** @type {typeof steps} */ items) =>
    items.map((item) => html("li", {}, ...prose(item || "")));
  fill(
    panel,
    html("h2", { class: tone }, heading),
    running && html("progress", done < all ? { value: done, max: all } : {}),
    running || unrecorded
      ? html("pre", {}, lines.slice(running ? -4 : -20).join("\n"))
      : html("ol", {}, ...list(steps)),
    !running && html("ul", { class: "quiet" }, ...list(reel.warnings)),
    running && ours && button("Stop", () => post("stop")),
  );
}
