// The handles of page outlines. An outline is a rectangle, and keeps its lean under every handle but
// the one that is for that.

/** @import { Point, Quad } from "./types.js" */
import { centre, direction, distance, minus, plus, through } from "./geometry.js";

/**
 * @typedef {object} Handle
 * @property {string} id
 * @property {"corner" | "edge" | "gutter" | "lean"} kind
 * @property {[page: number, corner: number][]} moves
 * @property {Point[]} points Where it is drawn.
 */

/** Inner edges that are closer than this share of a page's width are one gutter. */
const TOUCHING = 0.03;

/** @param {Quad[]} quads @returns {Handle[]} */
export function handlesOf(quads) {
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
        edges.push({
          id: `edge-${page}-${at}`,
          kind: "edge",
          moves,
          points: [point, quad[next]],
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
    });
  }
  /** @type {Handle[]} */
  const leans = quads.map((quad, page) => ({
    id: `lean-${page}`,
    kind: "lean",
    moves: [[page, 0]],
    points: [centre([centre(quad), quad[2], quad[3], quad[2], quad[3]])],
  }));
  return [...edges, ...corners, ...leans];
}

/** The outlines once a handle has gone a step. @param {Handle} handle @param {Quad[]} from @param {Point} step */
export function moved({ kind, moves, points }, from, step) {
  const quads = from.map((quad) => [...quad]);
  /** @param {Point} way */
  const slide = (way) => plus([0, 0], way, step[0] * way[0] + step[1] * way[1]);
  for (const [page, corner] of moves) {
    const quad = quads[page];
    const [across, down] = [1, 3].map((to) => slide(direction(from[page][0], from[page][to])));
    if (kind === "lean") {
      const middle = centre(quad);
      const [was, now] = [points[0], plus(points[0], step)].map((it) =>
        Math.atan2(...minus(it, middle)),
      );
      const turn = new DOMMatrix().translate(...middle).rotate(((was - now) * 180) / Math.PI);
      quads[page] = quad.map((point) => through(turn, minus(point, middle)));
    } else if (kind !== "corner") {
      // Edges with an odd number, and the gutter, run down the page.
      quad[corner] = plus(quad[corner], kind === "gutter" || moves[0][1] % 2 === 1 ? across : down);
    } else {
      // The corner takes its two edges along.
      for (const at of [corner, 3 - corner]) quad[at] = plus(quad[at], across);
      for (const at of [corner, corner ^ 1]) quad[at] = plus(quad[at], down);
    }
  }
  return quads;
}
