// Points and page outlines.

/** @import { Point, Quad, Rect } from "./types.js" */

/** @param {DOMMatrixReadOnly} matrix @param {Point} point @returns {Point} */
export const through = ({ a, b, c, d, e, f }, [x, y]) => [a * x + c * y + e, b * x + d * y + f];

/** @param {Point} a @param {Point} b @returns {Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** @param {Point} point @param {Point} step @returns {Point} */
export const plus = (point, step, times = 1) => [
  point[0] + step[0] * times,
  point[1] + step[1] * times,
];

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(...minus(a, b));

/** Of length 1. @param {Point} from @param {Point} to */
export const direction = (from, to) => plus([0, 0], minus(to, from), 1 / (distance(from, to) || 1));

/** @param {Point[]} points */
export const centre = (points) =>
  points.reduce((sum, point) => plus(sum, point, 1 / points.length), [0, 0]);

/** @param {Rect} rect @returns {Quad} */
export const cornersOf = ([x, y, width, height]) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];

/** @param {Point[]} points @returns {Rect} */
export function boxAround(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return [x, y, Math.max(...xs) - x, Math.max(...ys) - y];
}

/** Twice the area at each corner: positive where it turns clockwise. @param {Quad} quad */
const turns = (quad) =>
  quad.map((corner, index) => {
    const [a, b] = [1, 2].map((step) => minus(quad[(index + step) % 4], corner));
    return a[0] * b[1] - a[1] * b[0];
  });

/** Whether `quad` is convex, and goes round as `like` does. @param {Quad} quad @param {Quad} like */
export const isSound = (quad, like) =>
  turns(quad).every((turn) => turn * Math.sign(turns(like)[0]) > 100);

/**
 * The same corners, clockwise from the one that `upright` takes to the top left.
 * @param {Quad} quad
 * @param {DOMMatrixReadOnly} upright
 */
export function reordered(quad, upright) {
  const seen = (/** @type {Point} */ point) => through(upright, point);
  const round = turns(quad.map(seen))[0] < 0 ? quad.toReversed() : quad;
  const rightwards = round.map((from, at) => direction(seen(from), seen(round[(at + 1) % 4]))[0]);
  const first = rightwards.indexOf(Math.max(...rightwards));
  return round.map((_, at) => round[(first + at) % 4]);
}

/**
 * The rectangle around some points that leans so far, clockwise, once it is upright.
 * @param {Point[]} points
 * @param {number} degrees
 * @param {DOMMatrixReadOnly} upright
 */
export function boxAt(points, degrees, upright) {
  const level = new DOMMatrix().rotate(-degrees).multiply(upright);
  const box = boxAround(points.map((point) => through(level, point)));
  return cornersOf(box).map((point) => through(level.inverse(), point));
}

/** The clockwise lean of an outline's top and bottom, once it is upright. @param {Quad} quad @param {DOMMatrixReadOnly} upright */
export function leanOf(quad, upright) {
  const [a, b, c, d] = reordered(quad, upright).map((point) => through(upright, point));
  const [x, y] = plus(minus(b, a), minus(c, d));
  return (Math.atan2(y, x) * 180) / Math.PI;
}

/**
 * Sorts outlines from left to right, or downwards where they lie one above the other.
 * @param {Quad} a
 * @param {Quad} b
 * @param {DOMMatrixReadOnly} upright
 */
export function filmOrder(a, b, upright) {
  const [across, down] = minus(through(upright, centre(a)), through(upright, centre(b)));
  return Math.abs(across) >= Math.abs(down) ? across : down;
}

/** @param {Quad} quad @returns {Quad[]} */
export function halves([topLeft, topRight, bottomRight, bottomLeft]) {
  const [top, bottom] = [centre([topLeft, topRight]), centre([bottomLeft, bottomRight])];
  return [
    [topLeft, top, bottom, bottomLeft],
    [top, topRight, bottomRight, bottom],
  ];
}

/**
 * The rectangle that leans as the first outline does, and holds them all.
 * @param {Quad[]} quads
 */
export function joined(quads) {
  const [corner, across, , down] = quads[0];
  const [x, y] = direction(corner, across);
  const side = Math.sign(x * (down[1] - corner[1]) - y * (down[0] - corner[0])) || 1;
  const lean = new DOMMatrix([x, y, -y * side, x * side, 0, 0]);
  const level = quads.flat().map((point) => through(lean.inverse(), point));
  return cornersOf(boxAround(level)).map((point) => through(lean, point));
}
