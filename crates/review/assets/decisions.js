// Each way to change a frame's correction. A function gives only the keys that it changes.

/** @import { Decision, Frame, Kind, PageDecision, Quad } from "./types.js" */
import { filmOrder, halves, joined, reordered } from "./geometry.js";
import { kindOf, sheetsOf, uprightOf } from "./layout.js";
import { reel, save } from "./store.js";

/** @typedef {Partial<Decision>} Patch */

/** @type {Decision} */
export const UNDECIDED = {
  kind: null,
  exclude: false,
  rotation: null,
  negative: null,
  dismissed: [],
  pages: [],
};

/** @type {PageDecision} */
const PLAIN_PAGE = {
  corners: null,
  position: null,
  kind: null,
  exclude: false,
  comment: null,
  ocr: true,
};

/**
 * Saves a change to some frames.
 * @param {string} action As in "Exclude".
 * @param {Frame[]} frames
 * @param {(frame: Frame, first: Frame) => Patch} patch Is given each frame as it is by then.
 * @param {{ settlesOutdated?: boolean }} options
 */
export function decide(action, frames, patch, { settlesOutdated = false } = {}) {
  const subject = frames.length > 1 ? `${frames.length} frames` : frames[0].name;
  return save(`${action} ${subject}`, () => {
    const byKey = new Map(reel.frames.map((frame) => [frame.key, frame]));
    const fresh = frames.map((frame) => byKey.get(frame.key) ?? frame);
    const outdated = fresh.find((frame) => frame.outdated);
    if (outdated && !settlesOutdated) {
      throw new Error(`Not saved. First apply or discard the old correction of ${outdated.name}.`);
    }
    const decided = fresh.map((it) => [it.key, { ...it.decision, ...patch(it, fresh[0]) }]);
    return { frames: Object.fromEntries(decided) };
  });
}

/** One for each page, whether or not the file has its table yet. @param {Frame} frame */
const pagesOf = (frame) => sheetsOf(frame).map((_, at) => frame.decision.pages[at] ?? PLAIN_PAGE);

/** @param {Frame} frame @param {number} rotation @returns {Patch} */
export function turned(frame, rotation) {
  const [upright, sheets] = [uprightOf(frame, rotation), sheetsOf(frame)];
  const pages = frame.decision.pages
    .map((page, index) => ({ page, quad: reordered(sheets[index].corners, upright) }))
    .sort((a, b) => filmOrder(a.quad, b.quad, upright))
    .map(({ page, quad }) => ({ ...page, corners: page.corners && quad }));
  return { rotation, pages };
}

/** @param {Frame} frame @param {Quad[]} quads @returns {Patch} */
export function outlined(frame, quads) {
  const pages = quads.map((quad, index) => ({
    ...(frame.decision.pages[index] ?? PLAIN_PAGE),
    corners: /** @type {Quad} */ (quad.map((corner) => corner.map(Math.round))),
  }));
  // Corners make a frame a page, unless it is said to be a target.
  const isTarget = kindOf(frame) === "target" && !frame.technical;
  return { pages, kind: isTarget ? "target" : frame.decision.kind === "page" ? "page" : null };
}

/**
 * The next run finds the corners, unless the operator has drawn some.
 * @param {Frame} frame
 * @param {1 | 2} number
 * @returns {Patch}
 */
export function splitInto(frame, number) {
  const quads = sheetsOf(frame).map((sheet) => sheet.corners);
  if (quads.length === number) return { pages: pagesOf(frame) };
  const pages = Array(number).fill(PLAIN_PAGE);
  if (!frame.decision.pages.some((page) => page.corners)) {
    return kindOf(frame) === "blank" ? { pages, kind: "page" } : { pages };
  }
  const bare = { ...frame, decision: { ...frame.decision, pages } };
  return outlined(bare, number === 2 ? halves(joined(quads)) : [joined(quads)]);
}

/** @param {Frame} frame @param {Kind} kind @returns {Patch} */
export function markedAs(frame, kind) {
  const { pages } = frame.decision;
  const isKept = kind === "page" || (kind === "target" && pages.length === 1);
  return { kind, pages: isKept ? pages.map((page) => ({ ...page, kind: null })) : [] };
}

/** @param {Frame} frame @param {boolean} exclude @returns {Patch} */
export function excluded({ decision: { pages } }, exclude) {
  const isEachOut = !exclude && pages.every((page) => page.exclude);
  return { exclude, pages: isEachOut ? pages.map((page) => ({ ...page, exclude })) : pages };
}

/** @param {Frame} frame @param {number} index @param {Partial<PageDecision>} change @returns {Patch} */
export function withPage(frame, index, change) {
  const pages = pagesOf(frame).map((page, at) => (at === index ? { ...page, ...change } : page));
  return index < pages.length ? { pages } : {};
}

/** @param {Frame} frame @param {string[]} names @returns {Patch} */
export const dismissed = (frame, names) => ({
  dismissed: [...new Set([...frame.decision.dismissed, ...names])],
});
