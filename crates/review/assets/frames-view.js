// The Frames tab: one frame under its outlines, the inspector and the filmstrip.

/** @import { View } from "./types.js" */
import { picture } from "./api.js";
import { Commands } from "./commands.js";
import { element, fill } from "./dom.js";
import { Filmstrip } from "./filmstrip.js";
import { inspector } from "./inspector.js";
import { smallPicture, subjectOf } from "./layout.js";
import { Outlines } from "./outlines.js";
import { Stage } from "./stage.js";
import { reel } from "./store.js";

/** Frames whose pictures are made ready before they are stepped to. */
const NEIGHBOURS = [1, -1, 2, 3];
/** @type {Record<string, number>} */
const STEPS = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

const stage = new Stage();
const outlines = new Outlines(stage);
const strip = new Filmstrip(render);
const commands = new Commands(strip);
const panel = element("aside");

function render() {
  if (reel.frames.length === 0) {
    fill(stage.message, "This reel has no frames. Put the scanner's files into its folder.");
    return;
  }
  strip.arrange();
  strip.render();
  const selection = strip.selection();
  outlines.show(selection[0]);
  stage.show(subjectOf(selection[0]));
  fill(panel, ...inspector(selection, commands));
  for (const frame of NEIGHBOURS.map((step) => strip.frameAt(strip.place + step))) {
    if (frame.found) picture(smallPicture(frame));
  }
}

/** @param {KeyboardEvent} event */
function step(event) {
  if (!outlines.nudge(event)) strip.go(strip.place + (STEPS[event.key] ?? 0), event.shiftKey);
}

function release() {
  if (outlines.chosen) outlines.choose(null);
  else if (strip.anchor !== strip.place) strip.go(strip.place);
  else stage.look();
}

/** Technical targets are no part of the film. */
function selectReel() {
  strip.go(strip.flagged + reel.frames.filter((frame) => frame.technical).length);
  strip.go(Infinity, true);
}

function toggleOutlines() {
  outlines.hidden = !outlines.hidden;
  outlines.draw();
}

/** Makes one of the reel's frames the current one. @param {number} index */
export function goToFrame(index) {
  strip.arrange();
  strip.go(strip.flagged + index);
}

/** @type {View} */
export const framesView = {
  name: "Frames",
  element: element("div", { class: "frames" }, stage.element, panel, strip.element),
  render,
  shortcuts: [
    { keys: ["ArrowLeft", "ArrowRight"], does: "The frame before, or the next", run: step },
    { keys: ["PageUp", "PageDown", "Home", "End"], does: "Ten frames, or to an end", run: step },
    {
      keys: [...Object.keys(STEPS), "ArrowUp", "ArrowDown"].map((key) => `Shift+${key}`),
      does: "Select a range; a command then applies to all of it",
      run: step,
    },
    { keys: ["Ctrl+A"], does: "Select the whole reel", run: selectReel },
    ...commands.shortcuts,
    { keys: ["G"], does: "Take hold of the gutter", run: () => outlines.choose("gutter") },
    { keys: ["C"], does: "Take hold of the next corner", run: () => outlines.choose("corner") },
    { keys: ["E"], does: "Take hold of the next edge", run: () => outlines.choose("edge") },
    { keys: ["J"], does: "Take hold of the next page’s lean", run: () => outlines.choose("lean") },
    {
      keys: ["ArrowUp", "ArrowDown"],
      does: "Any arrow moves what is held; Shift, further",
      run: step,
    },
    { keys: ["Escape"], does: "Let go, or zoom out", run: release },
    { keys: ["H"], does: "Hide the outlines", run: toggleOutlines },
    ...stage.shortcuts.map((shortcut) => ({
      ...shortcut,
      run: (/** @type {KeyboardEvent} */ event) => {
        const { zoom } = stage.gaze;
        shortcut.run(event);
        if (stage.gaze.zoom !== zoom) outlines.reveal();
      },
    })),
  ],
};
