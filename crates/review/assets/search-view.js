// The Search tab: the pages that hold a phrase, and one of them with its hits marked.

/** @import { Rect, View } from "./types.js" */
import { post } from "./api.js";
import { button, count, element, fill, html, lookAtFrame, obey } from "./dom.js";
import { centre, cornersOf, through } from "./geometry.js";
import { issueOf, pageName } from "./layout.js";
import { Stage } from "./stage.js";
import { complain, reel } from "./store.js";

/** @typedef {{ frame: number, page: number, hits: number, excerpt: string[] }} PageHits */

/** Close enough to read a column of a broadsheet. */
const READING_ZOOM = 4;
/** Around a word, in the stage's pixels. */
const PADDING = 2;

const input = element("input", {
  type: "search",
  placeholder: "Search the reel’s text",
  "aria-label": "Search the reel’s text",
});
const tally = element("p", { class: "quiet" });
const results = element("div", { class: "results", role: "listbox", "aria-label": "Pages found" });
const stage = new Stage();
const caption = element("footer");

/** @type {PageHits[]} */
let listed = [];
/** @type {Rect[][]} */
let boxes = [];
let [chosen, hit] = [0, -1];
/** What `listed` answers, and the version of the reel that it was searched in. */
let answered = { words: "", version: "" };
let isSearching = false;

/** One search at a time; when it ends, the next takes all that was typed meanwhile. */
async function search() {
  const wanted = { words: input.value.trim(), version: reel.version };
  if (isSearching || (wanted.words === answered.words && wanted.version === answered.version))
    return;
  isSearching = true;
  if (wanted.version !== answered.version) fill(tally, "Reading the reel’s text…");
  const found = await post("search", { words: wanted.words }).catch((error) =>
    complain(error.message),
  );
  [isSearching, answered, listed] = [false, wanted, found?.listed ?? []];
  if (found) fill(tally, tallyOf(found, wanted.words));
  choose(0);
  search();
}

/** @param {{ searched: number, pages: number, hits: number }} found @param {string} words */
function tallyOf({ searched, pages, hits }, words) {
  if (searched === 0) return "No page has been read yet. Run the reel, with OCR.";
  if (!words) return `Type a word or a phrase to look for in ${count(searched, "page")}.`;
  const cut = pages > listed.length ? `; the first ${listed.length} are listed` : "";
  return hits === 0
    ? "Nothing found. OCR may have misread it."
    : `${count(hits, "hit")} on ${count(pages, "page")}${cut}`;
}

/** @param {PageHits} page @param {number} index */
const result = ({ frame, page, hits, excerpt: [before, match, after] }, index) =>
  html(
    "div",
    { role: "option", "aria-selected": String(index === chosen), onClick: () => choose(index) },
    html(
      "h3",
      {},
      issueOf(reel.frames[frame], page) || "No date yet",
      html(
        "span",
        { class: "quiet" },
        `${pageName(reel.frames[frame], page)} · ${count(hits, "hit")}`,
      ),
    ),
    html("p", {}, `${before} `, html("mark", {}, match), ` ${after}`),
  );

/** @param {number} index */
async function choose(index) {
  [chosen, hit, boxes] = [Math.max(0, Math.min(index, listed.length - 1)), -1, []];
  const found = listed.at(chosen);
  stage.element.hidden = caption.hidden = !found;
  fill(results, listed.map(result));
  if (!found) return;
  results.children[chosen].scrollIntoView({ block: "nearest" });
  const frame = reel.frames[found.frame];
  const [{ size }, address] = [frame.pages[found.page], `frames/${frame.key}/pages/${found.page}`];
  const focus = cornersOf([0, 0, ...size]);
  stage.show({
    picture: `${address}?${reel.version}`,
    parts: null,
    size,
    upright: new DOMMatrix(),
    negative: false,
    focus,
  });
  stage.look();
  fill(
    caption,
    html("span", {}, pageName(frame, found.page)),
    button("Next hit", nextHit, { key: "Enter" }),
    button("Open the frame", () => lookAtFrame(found.frame)),
  );
  const marks = await post(`${address}/hits`, { words: answered.words }).catch(() => []);
  if (listed[chosen] === found) boxes = marks;
  stage.draw();
}

async function nextHit() {
  if (hit + 1 >= boxes.length) await choose((chosen + 1) % Math.max(1, listed.length));
  hit += 1;
  if (boxes[hit])
    stage.centreOn(centre(cornersOf(boxes[hit][0])), Math.max(stage.gaze.zoom, READING_ZOOM));
}

stage.onDraw = () => {
  const mark = (/** @type {Rect} */ box, /** @type {boolean} */ isCurrent) => {
    const [[x, y], , [right, bottom]] = cornersOf(box).map((point) => through(stage.matrix, point));
    const [width, height] = [right - x + 2 * PADDING, bottom - y + 2 * PADDING];
    return html("rect", {
      class: isCurrent ? "hit current" : "hit",
      x: x - PADDING,
      y: y - PADDING,
      width,
      height,
      rx: 2,
    });
  };
  fill(
    stage.overlay,
    ...boxes.flatMap((words, index) => words.map((box) => mark(box, index === hit))),
  );
};

/** These also work while typing. @type {View["shortcuts"]} */
const stepping = [
  {
    keys: ["ArrowUp", "ArrowDown"],
    does: "The page before, or the next",
    run: ({ key }) => choose(chosen + (key === "ArrowUp" ? -1 : 1)),
  },
  { keys: ["Enter"], does: "Zoom to the next hit", run: nextHit },
  { keys: ["Escape"], does: "Leave the search box", run: () => input.blur() },
];

input.addEventListener("input", search);
input.addEventListener("keydown", (event) => obey(stepping, event) && event.stopPropagation());

/** @type {View} */
export const searchView = {
  name: "Search",
  element: element(
    "div",
    { class: "search" },
    element("aside", {}, input, tally, results),
    stage.element,
    caption,
  ),
  render() {
    // An edit can give a page another date.
    if (answered.version === reel.version) fill(results, listed.map(result));
    search();
  },
  enter: () => input.select(),
  shortcuts: [...stepping, ...stage.shortcuts],
};
