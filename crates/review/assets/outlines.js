// The page outlines over a frame, and the handles that move them.

/** @import { Frame, Point, Quad } from "./types.js" */
/** @import { Handle } from "./handles.js" */
/** @import { Stage } from "./stage.js" */
import { decide, outlined } from "./decisions.js";
import { fill, html } from "./dom.js";
import {
  boxAt,
  centre,
  direction,
  distance,
  isSound,
  leanOf,
  minus,
  plus,
  through,
} from "./geometry.js";
import { handlesOf, moved } from "./handles.js";
import { cutsOf, sheetsOf, sizeOf, uprightOf } from "./layout.js";

/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Outlines {
  /** @type {Frame | null} */
  #frame = null;
  /** The outlines from the start of a move until it is saved. @type {Quad[] | null} */
  #draft = null;
  #isUnsaved = false;
  /** The handle that the arrow keys move. @type {string | null} */
  chosen = null;
  hidden = false;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.onDraw = () => this.draw();
    addEventListener("keyup", ({ key }) => key in ARROWS && this.#save());
  }

  /** @param {Frame} frame */
  show(frame) {
    if (frame.key !== this.#frame?.key) {
      this.#save();
      [this.#draft, this.chosen] = [null, null];
    }
    this.#frame = frame;
  }

  #quads() {
    const frame = this.#frame;
    if (this.#draft || !frame?.size) return this.#draft ?? [];
    const upright = uprightOf(frame);
    return sheetsOf(frame).map(({ corners }) => boxAt(corners, leanOf(corners, upright), upright));
  }

  /** Without its scan, a frame cannot be cut again. */
  #handles() {
    return this.#frame?.scanned ? handlesOf(this.#quads()) : [];
  }

  /** Gives the arrow keys the next handle of a kind, or none. @param {Handle["kind"] | null} kind */
  choose(kind) {
    const handles = this.#handles().filter((handle) => handle.kind === kind);
    const next = handles.at(handles.findIndex((handle) => handle.id === this.chosen) + 1);
    this.chosen = next?.id ?? null;
    this.reveal();
    this.draw();
  }

  /** Brings the chosen handle to the middle, if the stage is zoomed in. */
  reveal() {
    const handle = this.#handles().find(({ id }) => id === this.chosen);
    if (handle) this.stage.centreOn(centre(handle.points));
  }

  /** Moves the chosen handle, and tells whether the key was for it. @param {KeyboardEvent} event */
  nudge({ key, shiftKey }) {
    const [quads, arrow] = [this.#quads(), ARROWS[key]];
    const handle = this.#handles().find(({ id }) => id === this.chosen);
    if (!handle || !arrow) return false;
    const step = this.#inFrame(plus([0, 0], arrow, shiftKey ? 10 : 1));
    const length = Math.hypot(...step);
    this.#move(handle, quads, plus([0, 0], step, Math.max(1, Math.round(length)) / length));
    return true;
  }

  /** A step on the stage, in the frame's pixels. @param {Point} step */
  #inFrame(step) {
    const back = this.stage.matrix.inverse();
    return minus(through(back, step), through(back, [0, 0]));
  }

  /** @param {Handle} handle @param {Quad[]} from @param {Point} step */
  #move(handle, from, step) {
    if (!this.#frame) return;
    const quads = moved(handle, from, step);
    const isUpright = (/** @type {Quad} */ quad, /** @type {number} */ page) =>
      distance(direction(quad[0], quad[1]), direction(from[page][0], from[page][1])) < 0.7;
    const size = sizeOf(this.#frame);
    const isNear = (/** @type {Point} */ point) =>
      point.every((value, axis) => Math.abs(value / size[axis] - 0.5) < 0.75);
    if (
      quads.every(
        (quad, page) => isSound(quad, from[page]) && isUpright(quad, page) && quad.every(isNear),
      )
    ) {
      [this.#draft, this.#isUnsaved] = [quads, true];
      this.draw();
    }
  }

  async #save() {
    const [frame, draft] = [this.#frame, this.#draft];
    if (!frame || !draft || !this.#isUnsaved) return;
    this.#isUnsaved = false;
    await decide("Move the outline of", [frame], (it) => outlined(it, draft));
    if (this.#draft === draft) this.#draft = null;
    this.draw();
  }

  draw() {
    const { overlay, matrix } = this.stage;
    const [frame, quads] = [this.#frame, this.hidden ? [] : this.#quads()];
    if (!frame) return;
    const path = (/** @type {Point[]} */ points) =>
      points.map((it) => through(matrix, it)).join(" ");
    const sheets = sheetsOf(frame);
    const shapes = quads.map((quad, index) => {
      const { excluded, provisional, kind } = sheets[index] ?? {};
      const flagged = frame.flags.some((flag) => flag.page === index);
      const classes = Object.entries({
        excluded,
        flagged,
        provisional: provisional && !this.#draft,
      });
      const note = excluded
        ? "Excluded"
        : kind === "page"
          ? ""
          : kind === "target"
            ? "Target"
            : "Blank";
      const [x, y] = through(matrix, centre(quad));
      return html(
        "g",
        { class: ["sheet", ...classes.filter(([, is]) => is).map(([name]) => name)].join(" ") },
        html("polygon", { points: path(quad) }),
        note && html("rect", { x: x - 48, y: y - 15, width: 96, height: 30, rx: 15 }),
        note && html("text", { x, y }, note),
      );
    });
    const handles = (this.hidden ? [] : this.#handles()).map((handle) => {
      const [x, y] = through(matrix, centre(handle.points));
      const onPointerDown = (/** @type {PointerEvent} */ event) => {
        const start = this.stage.pointer(event);
        const move = (/** @type {Point} */ to) =>
          this.#move(handle, quads, this.#inFrame(minus(to, start)));
        this.stage.track(event, move, () => void this.#save());
      };
      const chosen = handle.id === this.chosen ? " chosen" : "";
      return html(
        "g",
        {
          key: handle.id,
          class: `handle ${handle.kind}${chosen}`,
          "data-handle": handle.id,
          onPointerDown,
        },
        handle.points.length > 1 && html("polyline", { points: path(handle.points) }),
        handle.kind === "corner" && html("circle", { cx: x, cy: y, r: 6 }),
        handle.kind === "lean" && [
          html("title", {}, "Drag to change the lean"),
          html("circle", { cx: x, cy: y, r: 10 }),
          html("path", { d: `M${x - 5} ${y + 2}a5 5 0 1 1 6 3m-8 -6l2 3l3 -2` }),
        ],
        handle.kind === "gutter" &&
          html("rect", { x: x - 6, y: y - 18, width: 12, height: 36, rx: 6 }),
      );
    });
    const cuts = (this.hidden || this.#draft ? [] : cutsOf(frame)).map(
      (quad, index) =>
        frame.expected[index] && html("polygon", { class: "cut", points: path(quad) }),
    );
    fill(overlay, cuts, shapes, handles);
  }
}
