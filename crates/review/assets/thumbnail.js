// A frame's small picture, upright and positive, whole or cut to a page.

/** @import { Frame, Point, Quad } from "./types.js" */
import { html } from "./dom.js";
import { direction, distance } from "./geometry.js";
import { isNegative, sizeOf, smallPicture } from "./layout.js";

/**
 * @param {Frame} frame
 * @param {Quad} part
 * @param {Point} room
 */
export function thumbnail(frame, [corner, across, , down], room) {
  const sides = [distance(corner, across), distance(corner, down)];
  const scale = Math.min(room[0] / sides[0], room[1] / sides[1]);
  const axes = [...direction(corner, across), ...direction(corner, down)];
  const matrix = new DOMMatrix([...axes, corner[0] * scale, corner[1] * scale]).inverse();
  const pixels = (/** @type {number[]} */ [width, height]) => ({
    width: `${width * scale}px`,
    height: `${height * scale}px`,
  });
  const image = html("img", {
    key: frame.key,
    loading: "lazy",
    alt: "",
    draggable: false,
    class: isNegative(frame) ? "negative" : "",
    style: { ...pixels(sizeOf(frame)), transform: matrix.toString() },
    src: smallPicture(frame),
  });
  return html("div", { class: "thumbnail", style: pixels(sides) }, frame.size && image);
}
