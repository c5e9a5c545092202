// Each way to change a frame's correction. A function gives only the keys that it changes.

/** @import { Decision, Edit, Frame, Kind, PageDecision, Quad } from "./types.js" */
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
 * @param {{ settlesOutdated?: boolean, exposures?: Edit["exposures"] }} options
 */
export function decide(action, frames, patch, { settlesOutdated = false, exposures } = {}) {
  const subject = frames.length > 1 ? `${frames.length} frames` : frames[0].name;
  const fresh = () => {
    const byKey = new Map(reel.frames.map((frame) => [frame.key, frame]));
    return frames.map((frame) => byKey.get(frame.key) ?? frame);
  };
  /** Worked out once, so that a toggle that is saved later still goes the way that was meant. @type {Decision[][]} */
  let meant;
  const merges = () =>
    fresh().map((frame, at) => merged(meant[at][0], meant[at][1], frame.decision));
  const make = () => {
    const now = fresh();
    const outdated = now.find((frame) => frame.outdated);
    if (outdated && !settlesOutdated) {
      throw new Error(`Not saved. First apply or discard the old correction of ${outdated.name}.`);
    }
    meant ??= now.map((it) => [it.decision, { ...it.decision, ...patch(it, now[0]) }]);
    const decided = merges().map(({ value }, at) => [now[at].key, value]);
    return { change: { frames: Object.fromEntries(decided) }, exposures };
  };
  const clashes = () =>
    merges().flatMap((it, at) => it.clashes.map((text) => `${frames[at].name}, ${text}`));
  return save({ label: `${action} ${subject}`, make, clashes });
}

/**
 * Lays what the operator changed over what the file holds by now.
 * @template T
 * @param {T} seen
 * @param {T} mine
 * @param {T} theirs
 * @returns {{ value: T, clashes: string[] }}
 */
function merged(seen, mine, theirs, name = "") {
  const [a, b, c] = [seen, mine, theirs].map((it) => JSON.stringify(it));
  if (a === b || b === c) return { value: theirs, clashes: [] };
  if (a === c) return { value: mine, clashes: [] };
  const [was, own, now] = /** @type {any[]} */ ([seen, mine, theirs]);
  if (name === "dismissed") {
    const kept = now.filter((/** @type {string} */ it) => own.includes(it) || !was.includes(it));
    return { value: /** @type {T} */ ([...new Set([...kept, ...own])]), clashes: [] };
  }
  const isPages = name === "pages" && own.length === now.length;
  if (!isPages && !/^(|page \d+)$/.test(name)) {
    const say = (/** @type {any} */ it) => (name === "pages" ? it.length : JSON.stringify(it));
    return {
      value: mine,
      clashes: [`${name}: it is now ${say(theirs)}, and yours is ${say(mine)}.`],
    };
  }
  const [value, clashes] = [structuredClone(own), /** @type {string[]} */ ([])];
  for (const key of Object.keys(own)) {
    const part = isPages
      ? merged(was[key] ?? PLAIN_PAGE, own[key], now[key], `page ${Number(key) + 1}`)
      : merged(was[key], own[key], now[key], key);
    value[key] = part.value;
    clashes.push(
      ...part.clashes.map((text) => (name.startsWith("page ") ? `${name}, ${text}` : text)),
    );
  }
  return { value, clashes };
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
  if (frame.technical) return {};
  // Blank film has no page, and a target is one image.
  const becomesPage = kindOf(frame) === "blank" || (kindOf(frame) === "target" && number === 2);
  const kind = becomesPage ? "page" : frame.decision.kind;
  if (quads.length === number) return { kind, pages: pagesOf(frame) };
  const pages = Array(number).fill(PLAIN_PAGE);
  if (!frame.decision.pages.some((page) => page.corners)) return { kind, pages };
  const bare = { ...frame, decision: { ...frame.decision, pages } };
  return {
    ...outlined(bare, number === 2 ? halves(joined(quads)) : [joined(quads)]),
    ...(becomesPage && { kind }),
  };
}

/** @param {Frame} frame @param {Kind} kind @returns {Patch} */
export function markedAs(frame, kind) {
  if (frame.technical) return {};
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

/** Brings one page back, and leaves the others as they are. @param {Frame} frame @param {number} index @returns {Patch} */
export function withPageKept(frame, index) {
  const pages = pagesOf(frame).map((page, at) => ({
    ...page,
    exclude: at !== index && (page.exclude || frame.decision.exclude),
  }));
  return sheetsOf(frame)[index]?.excluded ? { exclude: false, pages } : {};
}

/** @param {Frame} frame @param {string[]} names @returns {Patch} */
export const dismissed = (frame, names) => ({
  dismissed: [...new Set([...frame.decision.dismissed, ...names])],
});
