// What a frame will give at the next run: the analysis, with the operator's decisions laid over it.

/** @import { Frame, Kind, Point, Quad } from "./types.js" */
import { cornersOf, filmOrder, halves, joined, reordered } from "./geometry.js";

/**
 * @typedef {object} Sheet
 * @property {Quad} corners
 * @property {boolean} provisional Whether the next run will look for its corners again.
 * @property {Kind} kind
 * @property {boolean} excluded
 */

/** What stands in for the size of a frame that cannot be read. @type {Point} */
const UNKNOWN_SIZE = [1000, 750];

/** @param {Frame} frame */
export const sizeOf = (frame) => frame.size ?? UNKNOWN_SIZE;

/** @param {Frame} frame */
export const rotationOf = ({ decision, found }) => decision.rotation ?? found?.rotation ?? 0;

/** @param {Frame} frame */
export const isNegative = ({ decision, found }) => decision.negative ?? found?.negative ?? false;

/** @param {Frame} frame @returns {Kind} */
export function kindOf({ technical, decision, found }) {
  if (technical) return "target";
  const drawn = decision.pages.some((page) => page.corners);
  return decision.kind ?? (drawn ? "page" : (found?.kind ?? "page"));
}

/** Turns the file's pixels upright, about its origin. @param {Frame} frame */
export const uprightOf = (frame, rotation = rotationOf(frame)) =>
  new DOMMatrix().scale(frame.found?.mirrored ? -1 : 1, 1).rotate(rotation);

/** The corners of the whole frame, as it is seen. @param {Frame} frame */
export const edgeOf = (frame) => reordered(cornersOf([0, 0, ...sizeOf(frame)]), uprightOf(frame));

/** The frame's pages, left first. @param {Frame} frame @returns {Sheet[]} */
export function sheetsOf(frame) {
  const { decision, found } = frame;
  const [kind, upright] = [kindOf(frame), uprightOf(frame)];
  let quads = (found?.pages ?? []).map((page) => reordered(page.corners, upright));
  quads.sort((a, b) => filmOrder(a, b, upright));
  const usual = { page: quads.length || 1, target: 1, blank: 0 }[kind];
  const number = decision.pages.length || usual;
  const provisional = number !== quads.length || rotationOf(frame) !== found?.rotation;
  if (number !== quads.length) {
    const whole = quads.length > 0 ? joined(quads) : edgeOf(frame);
    quads = number === 2 ? halves(whole) : Array(number).fill(whole);
  }
  return quads.map((corners, index) => {
    const page = decision.pages.at(index);
    return {
      corners: page?.corners ?? corners,
      provisional: provisional && !page?.corners,
      kind: page?.kind ?? kind,
      excluded: decision.exclude || Boolean(page?.exclude),
    };
  });
}

/** @param {Frame} frame */
export const isExcluded = ({ decision: { exclude, pages } }) =>
  exclude || (pages.length > 0 && pages.every((page) => page.exclude));

/** @param {Frame} frame */
export const hasFailed = (frame) => frame.failure !== null && !isExcluded(frame);

/** @param {Frame} frame */
export const needsLook = (frame) =>
  frame.flags.length > 0 || frame.outdated !== null || hasFailed(frame);

/** As `0004.tif`, or `0004.tif:2`. @param {Frame} frame @param {number} index */
export const pageName = (frame, index, pages = frame.pages.length) =>
  pages > 1 ? `${frame.name}:${index + 1}` : frame.name;

/** @param {Frame} frame */
export const smallPicture = (frame) => `frames/${frame.key}/small`;

/**
 * The frame as a stage shows it.
 * @param {Frame} frame
 * @param {Quad} focus What is to fill the stage.
 * @returns {import("./stage.js").Subject}
 */
export const subjectOf = (frame, focus = edgeOf(frame)) => ({
  picture: smallPicture(frame),
  parts: frame.scanned ? `frames/${frame.key}/part` : null,
  size: sizeOf(frame),
  upright: uprightOf(frame),
  negative: isNegative(frame),
  focus,
});
