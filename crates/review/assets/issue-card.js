// One issue in the Collate tab: its masthead, its date and evidence, and when chosen, its pages.

/** @import { Rect } from "./types.js" */
/** @import { Film, FilmPage, Issue } from "./issues.js" */
import { button, count, fill, html } from "./dom.js";
import { plus, minus } from "./geometry.js";
import * as edits from "./issue-edits.js";
import { reel } from "./store.js";
import { thumbnail } from "./thumbnail.js";

/**
 * @typedef {object} Actions What a card asks of its list.
 * @property {(issue: Issue) => void} confirm
 * @property {(issue: Issue, pages: 1 | -1) => void} moveStart
 * @property {(issue: Issue) => void} addMissingIssue
 * @property {(frame: number) => void} look
 */

/** The share of a page's height that is shown where no masthead was found. */
const HEAD = 0.18;
const MOST_DOUBTS = 3;
const MASTHEAD_PIXELS = 1200;
const STATUSES = ["Not digitized, published", "Not digitized, not published", edits.UNKNOWN_STATUS];
const WEEKDAY = new Intl.DateTimeFormat("en-GB", { dateStyle: "full", timeZone: "UTC" });

/** @param {Issue} issue @returns {[tone: string, label: string]} */
function standingOf({ row, draft, pages, found }) {
  if (row) return pages === found ? ["saved", "Saved"] : ["doubtful", "Count differs"];
  if (draft?.isMissing) return ["inferred", draft.cells.date ? "Likely missing" : "Needs a date"];
  const certainty = draft?.proposed?.certainty ?? "doubtful";
  return [
    certainty,
    { read: "Date read", inferred: "Date inferred", doubtful: "Needs a date" }[certainty],
  ];
}

/** @param {Issue} issue @param {Film} film @param {boolean} isChosen @param {Actions} actions */
export function issueCard(issue, film, isChosen, actions) {
  const [tone, label] = standingOf(issue);
  const [first, onFilm] = [film.pages.at(issue.start), issue.pages > 0];
  const weekday = html("span", { class: "weekday" }, spelt(issue.cells.date));
  const date = field(issue, "date", "Date", "YYYY-MM-DD");
  date.addEventListener("input", () => fill(weekday, spelt(date.querySelector("input")?.value)));
  const extent = onFilm
    ? `${count(issue.pages, "page")} from ${first?.pin ?? "past the end"}`
    : "Not on this film";
  const facts = html(
    "div",
    { class: "facts" },
    html(
      "div",
      { class: "line" },
      html("span", { class: "badge" }, label),
      weekday,
      html("span", { class: "quiet" }, extent),
    ),
    html(
      "div",
      { class: "line fields" },
      date,
      field(issue, "volume", "Volume"),
      field(issue, "number", "Number"),
      !onFilm && choice(issue, "status", "Status", STATUSES, edits.UNKNOWN_STATUS),
      reel.titles.length > 1 &&
        choice(
          issue,
          "lccn",
          "Title",
          reel.titles.map((it) => it.lccn),
          "",
        ),
      !issue.row &&
        button("Confirm", () => actions.confirm(issue), {
          class: "primary",
          key: isChosen ? "Enter" : "",
        }),
    ),
    ...doubts(issue, film, actions),
    html("p", { class: "quiet evidence" }, issue.draft?.proposed?.evidence.join(" ")),
  );
  return html(
    "article",
    { class: `issue ${tone}${isChosen ? " chosen" : ""}`, "data-id": issue.id },
    html("div", { class: "masthead" }, onFilm && first ? masthead(issue, first) : "Missing issue"),
    facts,
    isChosen && onFilm && pageStrip(issue, film, actions),
    isChosen && details(issue, actions),
  );
}

/** @param {string | undefined} date */
function spelt(date) {
  const day = new Date(`${date}T00:00Z`);
  return day.toJSON()?.startsWith(`${date}T`) ? WEEKDAY.format(day) : "";
}

/** The list saves what is typed. @param {Issue} issue @param {string} name @param {string} label */
const field = (issue, name, label, placeholder = "") =>
  html(
    "label",
    { class: name },
    label,
    html("input", { name, value: issue.cells[name], placeholder, autocomplete: "off" }),
  );

/** @param {Issue} issue @param {string} name @param {string} label @param {string[]} options @param {string} usual */
function choice(issue, name, label, options, usual) {
  const now = issue.cells[name] || usual;
  const all = [...new Set([...options, now])].map((it) =>
    html("option", { selected: it === now }, it),
  );
  const change = () => edits.setCells(issue, { [name]: select.value });
  /** @type {HTMLSelectElement} */
  const select = html("select", { name, change }, ...all);
  return html("label", {}, label, select);
}

/** @param {Issue} issue @param {Film} film @param {Actions} actions */
function doubts(issue, film, actions) {
  const { row, draft, cells, start, pages, found } = issue;
  const frames = new Set(film.pages.slice(start, start + found).map((it) => it.frameIndex));
  const miscounts = [...frames].flatMap((index) => {
    const { name, flags } = reel.frames[index];
    const flag = flags.find((it) => it.doubtsCount);
    return flag ? [{ index, text: `${name}: ${flag.title} The count may be wrong.` }] : [];
  });
  const cost = cells.page_numbers ? " Changing it clears the page numbers." : "";
  /** @param {string} text @param {string} label @param {() => unknown} action */
  const doubt = (text, label, action) =>
    html("div", { class: "line doubt" }, html("p", {}, text), button(label, action));
  const use = (/** @type {string} */ date) => () => edits.setCells(issue, { date });
  const { date, guess } = draft?.proposed ?? {};
  return [
    row &&
      pages !== found &&
      doubt(
        `The row has ${count(pages, "page")}, but the film has ${found}.${cost}`,
        `Make it ${found}`,
        () => edits.takeFilmCount(issue),
      ),
    row &&
      date &&
      date !== cells.date &&
      doubt(`Its pages suggest ${date}.`, `Use ${date}`, use(date)),
    guess && !cells.date && doubt(`Perhaps ${spelt(guess)}.`, `Use ${guess}`, use(guess)),
    ...miscounts
      .slice(0, MOST_DOUBTS)
      .map((it) => doubt(it.text, "Look", () => actions.look(it.index))),
    ...issue.inside.map((it) =>
      doubt(
        `${it.pin} looks like a front page${it.cells.date ? `, of ${it.cells.date}` : ""}.`,
        "Start an issue there",
        () => edits.startIssueAt(issue, it.pin ?? "", it),
      ),
    ),
  ];
}

/** @param {Issue} issue @param {FilmPage} page */
function masthead({ draft }, { frame, frameIndex, index, isMade, corners }) {
  const [a, b, c, d] = corners;
  const rough = () =>
    thumbnail(frame, [a, b, plus(b, minus(c, b), HEAD), plus(a, minus(d, a), HEAD)], [520, 150]);
  if (!isMade) return rough();
  const [width, height] = frame.pages[index].size;
  const { place, bounds } = draft?.proposed?.masthead ?? {};
  /** @type {Rect} */
  const box =
    bounds && place?.frame === frameIndex && place.page === index
      ? bounds
      : [0, 0, width, Math.ceil(height * HEAD)];
  const src = `frames/${frame.key}/pages/${index}/part/${box.join("/")}/${Math.ceil(box[2] / MASTHEAD_PIXELS)}?${reel.version}`;
  const image = html("img", {
    loading: "lazy",
    alt: `The head of ${frame.name}`,
    src,
    width: box[2],
    height: box[3],
  });
  image.addEventListener("error", () => image.replaceWith(rough()));
  return image;
}

/** @param {Issue} issue @param {Film} film @param {Actions} actions */
function pageStrip(issue, film, actions) {
  const listed = (issue.cells.missing_pages ?? "").split("|").map(Number);
  const missing = issue.row?.missing ?? listed;
  const tiles = [];
  let position = 1;
  const addMissingTiles = () => {
    for (; missing.includes(position); position += 1) {
      tiles.push(
        html(
          "figure",
          {},
          html("div", { class: "absent" }, "Missing"),
          html("figcaption", {}, String(position)),
        ),
      );
    }
  };
  for (const [offset, page] of film.pages.slice(issue.start, issue.start + issue.found).entries()) {
    addMissingTiles();
    const here = position;
    const tools = html(
      "div",
      { class: "tools" },
      offset > 0 && button("New issue here", () => edits.startIssueAt(issue, page.pin)),
      button("Missing page before", () => edits.addMissingPage(issue, here)),
      button("Look", () => actions.look(page.frameIndex)),
    );
    const caption = html("figcaption", {}, `${position} · ${page.pin}`);
    tiles.push(html("figure", {}, thumbnail(page.frame, page.corners, [170, 160]), tools, caption));
    position += 1;
  }
  addMissingTiles();
  const append = button("Missing page at the end", () => edits.addMissingPage(issue, position), {
    class: "absent",
  });
  return html("div", { class: "pages" }, ...tiles, append);
}

/** @param {Issue} issue @param {Actions} actions */
function details(issue, actions) {
  const onFilm = issue.pages > 0;
  const follows = onFilm && issue.start > 0;
  return html(
    "div",
    { class: "details" },
    html(
      "div",
      { class: "line fields" },
      onFilm && issue.row && field(issue, "pages", "Pages"),
      field(issue, "edition", "Edition"),
      field(issue, "edition_label", "Edition label"),
      onFilm && field(issue, "date_as_labeled", "Misprinted as"),
      onFilm && field(issue, "missing_pages", "Missing pages"),
      onFilm && field(issue, "page_numbers", "Page numbers"),
      field(issue, "comment", "Comment"),
    ),
    html(
      "div",
      { class: "line" },
      follows && button("Start a page earlier", () => actions.moveStart(issue, -1), { key: "[" }),
      follows && button("Start a page later", () => actions.moveStart(issue, 1), { key: "]" }),
      button("Add a missing issue after", () => actions.addMissingIssue(issue), { key: "M" }),
      (follows || !onFilm || issue.row) &&
        button(follows ? "Join to the issue before" : "Remove", () => edits.remove(issue), {
          key: "Del",
        }),
    ),
  );
}
