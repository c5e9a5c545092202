// Lays the saved rows and the unsaved drafts along the film, as one list of issues.

/** @import { Cells, Frame, ProposedIssue, Quad, Row } from "./types.js" */
import { sheetsOf } from "./layout.js";
import { reel } from "./store.js";

/**
 * @typedef {object} FilmPage A newspaper page that the next run delivers.
 * @property {Frame} frame
 * @property {number} frameIndex
 * @property {number} index In its frame, left first.
 * @property {number} reading In its frame, in reading order.
 * @property {boolean} isMade Whether the last run cut it.
 * @property {Quad} corners
 * @property {string} pin
 */

/**
 * @typedef {object} Draft An issue that is not in the file.
 * @property {string} id
 * @property {string | null} pin Where it starts, or what it comes before. Null is the reel's end.
 * @property {boolean} isMissing Whether it is not on the film.
 * @property {Cells} cells
 * @property {ProposedIssue} [proposed]
 */

/**
 * @typedef {object} Issue
 * @property {string} id
 * @property {Row} [row] If it is saved.
 * @property {Draft} [draft] If it is not; or the draft that starts where the row does.
 * @property {Cells} cells
 * @property {number} start An index of the film's pages.
 * @property {number} pages As its row says.
 * @property {number} found On the film, up to the next issue.
 * @property {Draft[]} inside Proposed issues that start within its row.
 */

/** @type {Draft[]} */
let drafts = [];
let draftsMade = 0;

/** @param {Omit<Draft, "id">} draft */
export function addDraft(draft) {
  draftsMade += 1;
  drafts.push({ id: `draft-${draftsMade}`, ...draft });
  return `draft-${draftsMade}`;
}

/** @param {Draft | undefined} draft */
export function dropDraft(draft) {
  drafts = drafts.filter((other) => other !== draft);
}

/**
 * Makes changes to the drafts, and gives the way to undo them.
 * @param {(() => unknown)[]} changes
 */
export function changeDrafts(changes) {
  if (changes.length === 0) return;
  const restorer = () => {
    const [kept, version] = [structuredClone(drafts), reel.version];
    return () => {
      // A run brings new proposals.
      if (reel.version === version) drafts = structuredClone(kept);
    };
  };
  const undo = restorer();
  changes.forEach((change) => change());
  return { undo, redo: restorer() };
}

/** Starts the drafts afresh. @param {ProposedIssue[]} issues */
export function adopt(issues) {
  drafts = [];
  for (const proposed of issues) {
    const { first_frame: pin, date, date_as_labeled, volume, number, lccn, edition } = proposed;
    const page_numbers = proposed.page_numbers.join("|");
    const all = {
      date,
      date_as_labeled,
      volume,
      number,
      lccn,
      page_numbers,
      edition: edition > 1 && edition,
    };
    const cells = Object.entries(all).flatMap(([name, it]) => (it ? [[name, String(it)]] : []));
    for (const date of proposed.missing_before) {
      addDraft({ pin, isMissing: true, cells: { date, lccn: lccn ?? "" } });
    }
    addDraft({ pin, isMissing: false, cells: Object.fromEntries(cells), proposed });
  }
}

/** @param {string} id @param {Draft} draft @param {number} start @returns {Issue} */
const unsaved = (id, draft, start) => ({
  id,
  draft,
  cells: draft.cells,
  start,
  pages: 0,
  found: 0,
  inside: [],
});

/** @type {WeakMap<Frame[], Film>} */
const films = new WeakMap();

export function currentFilm() {
  const film = films.get(reel.frames) ?? new Film();
  films.set(reel.frames, film);
  return film;
}

export class Film {
  /** In reading order. @type {FilmPage[]} */
  pages = reel.frames.flatMap((frame, frameIndex) => {
    if (frame.failure && !frame.found) return [];
    const sheets = sheetsOf(frame);
    const pages = sheets.flatMap(({ kind, excluded, corners }, index) => {
      const reading = reel.rightToLeft ? sheets.length - 1 - index : index;
      const pin = reading > 0 ? `${frame.name}:${reading + 1}` : frame.name;
      const isMade = sheets.length === frame.pages.length && !sheets[index].provisional;
      return kind === "page" && !excluded
        ? [{ frame, frameIndex, index, reading, isMade, corners, pin }]
        : [];
    });
    return reel.rightToLeft ? pages.reverse() : pages;
  });
  #frames = new Map(reel.frames.map((frame, index) => [frame.name, index]));

  /** The first page at or after a pin; null if there is no such frame. @param {string} pin */
  locate(pin) {
    const [, name, page = "1"] = /^(.*?)(?:\s*:\s*(\d))?$/s.exec(pin) ?? [];
    const frame = this.#frames.get(name);
    if (frame === undefined) return null;
    const at = this.pages.findIndex(
      (it) => it.frameIndex > frame || (it.frameIndex === frame && it.reading >= Number(page) - 1),
    );
    return at < 0 ? this.pages.length : at;
  }

  /** @returns {Issue[]} */
  issues() {
    let next = 0;
    const saved = reel.rows.map((row) => {
      const pages = row.pages ?? (Number(row.cells.pages) || 0);
      const start =
        (pages > 0 && row.cells.first_frame ? this.locate(row.cells.first_frame) : null) ?? next;
      next = start + pages;
      /** @type {Cells} */
      const cells = { ...row.cells, ...(row.date && { date: row.date }) };
      // Unlike its number, this names the same issue after the file has been changed elsewhere.
      const id =
        pages > 0 && start < this.pages.length
          ? this.pages[start].pin
          : `${cells.date}/${cells.edition}`;
      return /** @type {Issue} */ ({ id, row, cells, start, pages, found: 0, inside: [] });
    });
    const list = saved.filter((issue) => issue.pages > 0);
    this.#addDrafts(list);
    list.forEach((issue, index) => {
      issue.found = Math.max(
        0,
        Math.min(list[index + 1]?.start ?? Infinity, this.pages.length) - issue.start,
      );
      if (issue.row) return;
      issue.pages = issue.found;
      // Numbers that were read before a page was excluded no longer fit.
      const read = issue.draft?.proposed?.page_numbers ?? [];
      if (read.length !== issue.pages && issue.cells.page_numbers === read.join("|")) {
        delete issue.cells.page_numbers;
      }
    });
    this.#addMissing(list, saved);
    return list;
  }

  /** @param {Issue[]} list */
  #addDrafts(list) {
    const [first] = this.pages;
    const startOf = (/** @type {Draft} */ draft) => this.locate(draft.pin ?? "") ?? Infinity;
    const onFilm = () => drafts.filter((draft) => !draft.isMissing);
    if (first && list[0]?.start !== 0 && !onFilm().some((draft) => startOf(draft) === 0)) {
      addDraft({ pin: first.pin, isMissing: false, cells: {} });
    }
    // Of two drafts on one page, the earlier has lost all its pages.
    const byStart = new Map(onFilm().map((draft) => [startOf(draft), draft]));
    for (const [start, draft] of byStart) {
      const last = list.findLast((it) => it.row && it.start <= start);
      const holder = last && start < last.start + last.pages ? last : null;
      if (holder?.start === start) holder.draft = draft;
      else if (holder && draft.proposed) holder.inside.push(draft);
      else if (!holder && start < this.pages.length) {
        const issue = unsaved(this.pages[start].pin, draft, start);
        list.splice(list.findLastIndex((it) => it.start < start) + 1, 0, issue);
      }
    }
  }

  /** Issues without pages have no pin, so their dates place them. @param {Issue[]} list @param {Issue[]} saved */
  #addMissing(list, saved) {
    const dateOf = (/** @type {Issue} */ it) => it.cells.date || it.draft?.proposed?.guess || "";
    saved.forEach((issue, index) => {
      if (issue.pages > 0) return;
      let at = list.indexOf(saved[index - 1]) + 1;
      while (list[at] && !list[at].row && dateOf(list[at]) <= dateOf(issue)) at += 1;
      list.splice(at, 0, { ...issue, start: list[at]?.start ?? this.pages.length });
      saved[index] = list[at];
    });
    const dates = new Set(saved.map(dateOf));
    for (const draft of drafts.filter((it) => it.isMissing && !dates.has(it.cells.date))) {
      const start = (draft.pin ? this.locate(draft.pin) : null) ?? this.pages.length;
      const isLater = (/** @type {Issue} */ it) =>
        it.start >= start && (it.pages > 0 || dateOf(it) > (draft.cells.date || "9"));
      const at = list.findIndex(isLater);
      const issue = unsaved(draft.id, draft, start);
      list.splice(at < 0 ? list.length : at, 0, issue);
    }
  }
}
