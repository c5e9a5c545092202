// A picture that pans and zooms. The small one shows at once, and what is in view then sharpens.

/** @import { Point, Quad, Shortcut } from "./types.js" */
import { picture } from "./api.js";
import { element, fill, svgElement } from "./dom.js";
import { boxAround, cornersOf, minus, through } from "./geometry.js";

/**
 * @typedef {object} Subject
 * @property {string} picture The address of the whole, at any size.
 * @property {string | null} parts The address that gives a part of it, up to full resolution.
 * @property {Point} size In its own pixels, which all points here are in.
 * @property {DOMMatrix} upright
 * @property {boolean} negative
 * @property {Quad} focus What fills the stage at zoom 1.
 */

/** @typedef {{ zoom: number, middle: Point }} Gaze `middle` is in shares of the focus. */

/** @type {Gaze} */
const FITTED = { zoom: 1, middle: [0.5, 0.5] };
const MARGIN = 22;
/** Screen pixels to one of the subject's. */
const CLOSEST = 4;
/** Stepping faster than this asks the server for nothing. */
const DWELL_MILLISECONDS = 200;

export class Stage {
  canvas = element("canvas");
  overlay = svgElement("svg");
  message = element("p", { class: "message" });
  scaleLabel = element("span", { class: "scale" });
  element = element(
    "div",
    { class: "stage" },
    this.canvas,
    this.overlay,
    this.message,
    this.scaleLabel,
  );
  /** From the subject's pixels to the stage's. */
  matrix = new DOMMatrix();
  gaze = FITTED;
  /** Called after each drawing, to draw on the overlay. */
  onDraw = () => {};
  /** Called when the operator pans or zooms. */
  onGaze = () => {};
  /** @type {Subject | null} */
  #subject = null;
  /** @type {ImageBitmap | null} */
  #whole = null;
  /** @type {{ bitmap: ImageBitmap, origin: Point, shrink: number } | null} */
  #detail = null;
  /** @type {Point} */
  #room = [0, 0];
  #timer = 0;
  #isSharpening = false;

  constructor() {
    new ResizeObserver(([{ contentRect }]) => {
      this.#room = [contentRect.width, contentRect.height];
      this.draw();
    }).observe(this.element);
    this.element.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
      this.zoomBy(Math.exp(-pixels / 400), this.pointer(event));
    });
    this.canvas.addEventListener("dblclick", (event) => this.toggleZoom(this.pointer(event)));
    this.canvas.addEventListener("pointerdown", (event) => {
      let last = this.pointer(event);
      this.track(event, (point) => {
        this.pan(minus(last, point));
        last = point;
      });
    });
  }

  /** @type {Shortcut[]} */
  shortcuts = [
    { keys: ["Z"], does: "Full resolution, and back", run: () => this.toggleZoom() },
    { keys: ["+", "="], does: "Zoom in", run: () => this.zoomBy(1.5) },
    { keys: ["-"], does: "Zoom out", run: () => this.zoomBy(1 / 1.5) },
    {
      keys: ["W", "A", "S", "D"],
      does: "Pan",
      run: ({ key }) => {
        const along = (/** @type {string} */ keys) =>
          [0, -200, 200][keys.indexOf(key.toLowerCase()) + 1];
        this.pan([along("ad"), along("ws")]);
      },
    },
  ];

  /** The zoom stays, so that the same spot can be checked from frame to frame. @param {Subject} subject */
  show(subject) {
    const isNew = subject.picture !== this.#subject?.picture;
    this.#subject = subject;
    if (!isNew) return this.draw();
    [this.#whole, this.#detail] = [null, null];
    delete this.element.dataset.showing;
    this.draw();
    fill(this.message);
    const isWanted = () => subject.picture === this.#subject?.picture;
    picture(subject.picture).then(
      (bitmap) => {
        if (!isWanted()) return;
        this.#whole = bitmap;
        this.element.dataset.showing = "small";
        this.draw();
      },
      (error) => isWanted() && fill(this.message, error.message),
    );
  }

  /** Where an event is, on the stage. @param {MouseEvent} event @returns {Point} */
  pointer({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /**
   * Follows a drag to its end.
   * @param {PointerEvent} start
   * @param {(point: Point) => void} move
   */
  track(start, move, end = () => {}) {
    if (start.button !== 0) return;
    const drag = new AbortController();
    const until = { signal: drag.signal };
    addEventListener("pointermove", (event) => move(this.pointer(event)), until);
    for (const ending of ["pointerup", "pointercancel"]) {
      addEventListener(ending, () => (drag.abort(), end()), until);
    }
  }

  /** @param {Gaze} gaze */
  look({ zoom, middle } = FITTED) {
    const share = (/** @type {number} */ it) => (zoom > 1 ? Math.max(0, Math.min(1, it)) : 0.5);
    this.gaze = { zoom, middle: [share(middle[0]), share(middle[1])] };
    this.draw();
    this.onGaze();
  }

  /** @param {Point} pixels */
  pan([x, y], zoom = this.gaze.zoom) {
    const { box, fit } = this.#framing();
    const [across, down] = this.gaze.middle;
    const scale = fit * this.gaze.zoom;
    this.look({ zoom, middle: [across + x / scale / box[2], down + y / scale / box[3]] });
  }

  /** @param {number} factor @param {Point} [fixed] The point of the stage that stays where it is. */
  zoomBy(factor, fixed) {
    const closest = CLOSEST / this.#framing().fit;
    const zoom = Math.max(1, Math.min(closest, this.gaze.zoom * factor));
    const [x, y] = fixed ? minus(fixed, [this.#room[0] / 2, this.#room[1] / 2]) : [0, 0];
    const share = 1 - this.gaze.zoom / zoom;
    this.pan([x * share, y * share], zoom);
  }

  /** @param {Point} [fixed] */
  toggleZoom(fixed) {
    if (this.gaze.zoom > 1) this.look();
    else this.zoomBy(Math.max(2, 1 / devicePixelRatio / this.#framing().fit), fixed);
  }

  /** Brings a point of the subject to the middle. @param {Point} point */
  centreOn(point, zoom = this.gaze.zoom) {
    const { box } = this.#framing();
    const [x, y] = through(this.#subject?.upright ?? new DOMMatrix(), point);
    this.look({ zoom, middle: [(x - box[0]) / box[2], (y - box[1]) / box[3]] });
  }

  /** The focus once it is upright, and the scale at which it fits. */
  #framing() {
    const { focus, upright } = this.#subject ?? { focus: cornersOf([0, 0, 1, 1]) };
    const box = boxAround(focus.map((point) => (upright ? through(upright, point) : point)));
    const fits = this.#room.map((room, axis) => Math.max(1, room - 2 * MARGIN) / box[2 + axis]);
    return { box, fit: Math.min(...fits) };
  }

  draw() {
    const [subject, [width, height]] = [this.#subject, this.#room];
    const context = this.canvas.getContext("2d");
    if (!subject || !context || width === 0) return;
    const { box, fit } = this.#framing();
    const { zoom, middle } = this.gaze;
    this.matrix = new DOMMatrix()
      .translate(width / 2, height / 2)
      .scale(fit * zoom)
      .translate(-box[0] - box[2] * middle[0], -box[1] - box[3] * middle[1])
      .multiply(subject.upright);
    const [columns, rows] = this.#room.map((side) => Math.round(side * devicePixelRatio));
    if (this.canvas.width !== columns || this.canvas.height !== rows) {
      [this.canvas.width, this.canvas.height] = [columns, rows];
    }
    context.resetTransform();
    context.clearRect(0, 0, columns, rows);
    context.setTransform(new DOMMatrix().scale(devicePixelRatio).multiply(this.matrix));
    // Bilinear is quick, and is enough unless more than half the pixels are dropped.
    const kept = (fit * zoom * devicePixelRatio * subject.size[0]) / (this.#whole?.width ?? 1);
    context.imageSmoothingQuality = kept < 0.5 ? "medium" : "low";
    if (this.#whole) context.drawImage(this.#whole, 0, 0, ...subject.size);
    if (this.#detail) {
      const { bitmap, origin, shrink } = this.#detail;
      context.drawImage(bitmap, ...origin, bitmap.width * shrink, bitmap.height * shrink);
    }
    this.canvas.classList.toggle("negative", subject.negative);
    this.element.classList.toggle("zoomed", zoom > 1);
    fill(this.scaleLabel, `${Math.round(fit * zoom * devicePixelRatio * 100)}%`);
    this.onDraw();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#sharpen(), DWELL_MILLISECONDS);
  }

  /** The part in view, as the server names it. */
  #wantedPart() {
    const subject = this.#subject;
    if (!subject?.parts || !this.#whole || this.#room[0] === 0) return null;
    const scale = this.#framing().fit * this.gaze.zoom * devicePixelRatio;
    const shrink = Math.max(1, Math.floor(1 / scale));
    const back = this.matrix.inverse();
    const seen = boxAround(cornersOf([0, 0, ...this.#room]).map((point) => through(back, point)));
    const [x, y] = [0, 1].map((axis) => Math.max(0, Math.floor(seen[axis])));
    const end = (/** @type {number} */ axis) =>
      Math.min(subject.size[axis], Math.ceil(seen[axis] + seen[2 + axis]) + shrink);
    const address = [subject.parts, x, y, end(0) - x, end(1) - y, shrink].join("/");
    return { address, origin: /** @type {Point} */ ([x, y]), shrink };
  }

  /** Asks for one part at a time, so that slow scans never queue up. */
  async #sharpen() {
    const [part, subject] = [this.#wantedPart(), this.#subject];
    if (!part || this.#isSharpening) return;
    this.#isSharpening = true;
    const bitmap = await picture(part.address).catch(() => null);
    this.#isSharpening = false;
    if (subject?.picture !== this.#subject?.picture) return this.draw();
    if (bitmap && bitmap !== this.#detail?.bitmap) {
      this.#detail = { bitmap, ...part };
      this.element.dataset.showing = part.shrink === 1 ? "full" : "sharp";
      this.draw();
    }
  }
}
