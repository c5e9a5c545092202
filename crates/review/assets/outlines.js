// The page outlines over a frame, and the handles that move them.

/** @import { Frame, Point, Quad } from "./types.js" */
/** @import { Stage } from "./stage.js" */
import { decide, outlined } from "./decisions.js";
import { fill, svg } from "./dom.js";
import { centre, direction, distance, isSound, minus, plus, through } from "./geometry.js";
import { sheetsOf, sizeOf } from "./layout.js";

/**
 * @typedef {object} Handle
 * @property {string} id
 * @property {"corner" | "edge" | "gutter"} kind
 * @property {[page: number, corner: number][]} moves
 * @property {Point[]} points Where it is drawn.
 * @property {Point} [along] The one way that it slides.
 */

/** Inner edges that are closer than this share of a page's width are one gutter. */
const TOUCHING = 0.03;
/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {Quad[]} quads @returns {Handle[]} */
function handlesOf(quads) {
  const [left, right] = quads;
  const near = left && distance(left[0], left[1]) * TOUCHING;
  const hasGutter =
    quads.length === 2 &&
    Math.abs(distance(left[0], right[0]) - distance(left[0], left[1])) < near &&
    distance(centre([left[1], left[2]]), centre([right[0], right[3]])) < 3 * near;
  const edges = /** @type {Handle[]} */ ([]);
  const corners = /** @type {Handle[]} */ ([]);
  quads.forEach((quad, page) =>
    quad.forEach((point, at) => {
      const next = (at + 1) % 4;
      if (!hasGutter || at !== (page === 0 ? 1 : 3)) {
        const moves = [at, next].map((corner) => /** @type {Point} */ ([page, corner]));
        const along = direction(quad[next], quad[(at + 2) % 4]);
        edges.push({
          id: `edge-${page}-${at}`,
          kind: "edge",
          moves,
          points: [point, quad[next]],
          along,
        });
      }
      const shared = corners.find(
        (it) => it.moves[0][0] < page && distance(it.points[0], point) < near / 4,
      );
      if (shared) shared.moves.push([page, at]);
      else
        corners.push({
          id: `corner-${page}-${at}`,
          kind: "corner",
          moves: [[page, at]],
          points: [point],
        });
    }),
  );
  if (hasGutter) {
    edges.push({
      id: "gutter",
      kind: "gutter",
      moves: [
        [0, 1],
        [0, 2],
        [1, 0],
        [1, 3],
      ],
      points: [centre([left[1], right[0]]), centre([left[2], right[3]])],
      along: direction(left[0], right[1]),
    });
  }
  return [...edges, ...corners];
}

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
    return this.#draft ?? (this.#frame?.size ? sheetsOf(this.#frame) : []).map((it) => it.corners);
  }

  /** Gives the arrow keys the next handle of a kind, or none. @param {Handle["kind"] | null} kind */
  choose(kind) {
    const handles = handlesOf(this.#quads()).filter((handle) => handle.kind === kind);
    const next = handles.at(handles.findIndex((handle) => handle.id === this.chosen) + 1);
    this.chosen = next?.id ?? null;
    this.reveal();
    this.draw();
  }

  /** Brings the chosen handle to the middle, if the stage is zoomed in. */
  reveal() {
    const handle = handlesOf(this.#quads()).find(({ id }) => id === this.chosen);
    if (handle) this.stage.centreOn(centre(handle.points));
  }

  /** Moves the chosen handle, and tells whether the key was for it. @param {KeyboardEvent} event */
  nudge({ key, shiftKey }) {
    const [quads, arrow] = [this.#quads(), ARROWS[key]];
    const handle = handlesOf(quads).find(({ id }) => id === this.chosen);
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
  #move({ moves, along }, from, step) {
    if (!this.#frame) return;
    const slide = along ? plus([0, 0], along, step[0] * along[0] + step[1] * along[1]) : step;
    const quads = from.map((quad) => [...quad]);
    for (const [page, corner] of moves) quads[page][corner] = plus(from[page][corner], slide);
    const size = sizeOf(this.#frame);
    const isNear = (/** @type {Point} */ point) =>
      point.every((value, axis) => Math.abs(value / size[axis] - 0.5) < 0.75);
    if (quads.every((quad, page) => isSound(quad, from[page]) && quad.every(isNear))) {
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
      return svg(
        "g",
        { class: ["sheet", ...classes.filter(([, is]) => is).map(([name]) => name)].join(" ") },
        svg("polygon", { points: path(quad) }),
        note && svg("rect", { x: x - 48, y: y - 15, width: 96, height: 30, rx: 15 }),
        note && svg("text", { x, y }, note),
      );
    });
    const handles = handlesOf(quads).map((handle) => {
      const [x, y] = through(matrix, centre(handle.points));
      const pointerdown = (/** @type {PointerEvent} */ event) => {
        const start = this.stage.pointer(event);
        const move = (/** @type {Point} */ to) =>
          this.#move(handle, quads, this.#inFrame(minus(to, start)));
        this.stage.track(event, move, () => void this.#save());
      };
      const chosen = handle.id === this.chosen ? " chosen" : "";
      return svg(
        "g",
        { class: `handle ${handle.kind}${chosen}`, "data-handle": handle.id, pointerdown },
        handle.kind !== "corner" && svg("polyline", { points: path(handle.points) }),
        handle.kind === "corner" && svg("circle", { cx: x, cy: y, r: 6 }),
        handle.kind === "gutter" &&
          svg("rect", { x: x - 6, y: y - 18, width: 12, height: 36, rx: 6 }),
      );
    });
    fill(overlay, ...shapes, ...handles);
  }
}
