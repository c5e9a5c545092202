// What can be done to the selected frames. Each is turned or inverted from how it stands, and the
// current one decides whether all are excluded or brought back.

/** @import { Kind, Shortcut } from "./types.js" */
/** @import { Filmstrip } from "./filmstrip.js" */
import { compare } from "./compare.js";
import * as decisions from "./decisions.js";
import { isExcluded, isNegative, needsLook, rotationOf, sheetsOf } from "./layout.js";
import { reel, toast } from "./store.js";

export class Commands {
  /** @param {Filmstrip} strip */
  constructor(strip) {
    this.strip = strip;
  }

  /** @param {string} action @param {Parameters<typeof decisions.decide>[2]} patch */
  #decide(action, patch) {
    return decisions.decide(action, this.strip.selection(), patch);
  }

  /** @param {number} degrees */
  turn = (degrees) =>
    this.#decide("Turn", (it) => decisions.turned(it, (rotationOf(it) + degrees) % 360));

  invert = () => this.#decide("Invert", (it) => ({ negative: !isNegative(it) }));

  /** @param {1 | 2} pages */
  split = (pages) =>
    this.#decide(pages === 2 ? "Split" : "Join", (it) => decisions.splitInto(it, pages));

  /** @param {Kind} kind */
  mark = (kind) => this.#decide(`Mark as ${kind}`, (it) => decisions.markedAs(it, kind));

  exclude = () =>
    this.#decide(isExcluded(this.strip.selection()[0]) ? "Bring back" : "Exclude", (it, first) =>
      decisions.excluded(it, !isExcluded(first)),
    );

  /** @param {number} index */
  excludePage = (index) =>
    this.#decide(`Change page ${index + 1} of`, (it, first) =>
      decisions.withPage(it, index, { exclude: !first.decision.pages[index]?.exclude }),
    );

  /** @param {number} index @param {Partial<import("./types.js").PageDecision>} change */
  changePage = (index, change) =>
    this.#decide(`Change page ${index + 1} of`, (it) => decisions.withPage(it, index, change));

  /** @param {string[]} [names] Every open flag, if none is named. */
  dismiss = (names) =>
    this.#decide("Dismiss flags of", (it) => {
      const open = it.flags.map((flag) => flag.name);
      return decisions.dismissed(
        it,
        open.filter((name) => names?.includes(name) ?? name !== "rescanned"),
      );
    });

  /** @param {boolean} keep Whether the correction of an earlier scan is to apply to this one. */
  settleOutdated = (keep) =>
    decisions.decide(
      `${keep ? "Apply" : "Discard"} the old correction of`,
      this.strip.selection().slice(0, 1),
      (it) => (keep && it.outdated) || decisions.UNDECIDED,
      { settlesOutdated: true },
    );

  reset = () => this.#decide("Clear the corrections of", () => decisions.UNDECIDED);

  /** Gives every selected frame the outlines of the one that the selection began at. */
  copyOutlines = () => {
    const [frames, model] = [this.strip.selection(), this.strip.frameAt(this.strip.anchor)];
    const quads = sheetsOf(model).map((sheet) => sheet.corners);
    if (frames.length < 2) return toast("First select more frames, with Shift and an arrow key.");
    const rotation = rotationOf(model);
    this.#decide("Copy outlines to", (it) => ({
      ...decisions.outlined(it, quads),
      ...(rotationOf(it) !== rotation && { rotation }),
    }));
  };

  /** With its other exposures, else with the other end of the selection, or the frame before. */
  compare = () => {
    const { place, anchor, order } = this.strip;
    const own = order[place];
    const groups = reel.exposures.filter(
      (it) => place === anchor && it.some(([frame]) => frame === own),
    );
    const whole = (/** @type {number[]} */ frames) =>
      compare(
        frames.toSorted((a, b) => a - b).map((it) => ({ frame: reel.frames[it], page: null })),
      );
    if (groups.length === 0) {
      const other = place === anchor ? own - 1 : order[anchor];
      return other < 0 || other === own
        ? toast("Select two frames to compare them.")
        : whole([other, own]);
    }
    // Where every page of one frame repeats one of each other, the frames are judged whole.
    const frames = [...new Set(groups.flat().map(([frame]) => frame))];
    const isWhole =
      groups.every((it) => it.length === frames.length) &&
      frames.every((it) => sheetsOf(reel.frames[it]).length === groups.length);
    if (isWhole) return whole(frames);
    const isOpen = (/** @type {number[][]} */ group) =>
      group.filter(([frame, page]) => reel.frames[frame].expected[page]).length > 1;
    compare(
      (groups.find(isOpen) ?? groups[0]).map(([it, page]) => ({ frame: reel.frames[it], page })),
    );
  };

  /** @param {1 | -1} way */
  nextFlagged = (way) => {
    const { order, place, flagged, frameAt } = this.strip;
    const [first, length] = place < flagged ? [0, flagged] : [flagged, order.length - flagged];
    for (let step = 1; step < length; step += 1) {
      const next = first + ((place - first + way * step + length) % length);
      if (needsLook(frameAt(next))) return this.strip.go(next);
    }
    toast("No other frame asks for a look.");
  };

  accept = () => {
    if (this.strip.selection().some((it) => it.flags.length > 0)) this.dismiss();
    this.nextFlagged(1);
  };

  /** @type {Shortcut[]} */
  shortcuts = [
    {
      keys: ["N", "Shift+N"],
      does: "Next flagged frame, or the one before",
      run: (it) => this.nextFlagged(it.shiftKey ? -1 : 1),
    },
    { keys: ["K"], does: "Keep as it is: dismiss its flags and go on", run: this.accept },
    { keys: ["X"], does: "Exclude, or bring back", run: this.exclude },
    {
      keys: ["[", "]"],
      does: "Exclude the left or the right page",
      run: (it) => this.excludePage(it.key === "[" ? 0 : 1),
    },
    {
      keys: ["1", "2"],
      does: "Join into one page, or split into two",
      run: (it) => this.split(it.key === "1" ? 1 : 2),
    },
    {
      keys: ["R", "Shift+R"],
      does: "Turn clockwise, or back",
      run: (it) => this.turn(it.shiftKey ? 270 : 90),
    },
    { keys: ["I"], does: "Invert", run: this.invert },
    { keys: ["P"], does: "Mark as a page", run: () => this.mark("page") },
    { keys: ["T"], does: "Mark as a target", run: () => this.mark("target") },
    { keys: ["B"], does: "Mark as blank film", run: () => this.mark("blank") },
    { keys: ["V"], does: "Compare side by side", run: this.compare },
    { keys: ["O"], does: "Copy outlines to the selected range", run: this.copyOutlines },
    { keys: ["Delete", "Backspace"], does: "Clear its corrections", run: this.reset },
  ];
}
