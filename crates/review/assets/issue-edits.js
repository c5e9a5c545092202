// Each way to change the collation. A saved issue is changed in the file, and a draft only here.

/** @import { Cells, RowChange } from "./types.js" */
/** @import { Draft, Film, Issue } from "./issues.js" */
import { addDraft, changeDrafts, currentFilm, dropDraft } from "./issues.js";
import { save } from "./store.js";

export const UNKNOWN_STATUS = "Not digitized, publishing unknown";

/** The list as it is when an edit's turn comes, and the changes that the edit gathers. */
class Plan {
  film = currentFilm();
  list = this.film.issues();
  /** @type {RowChange[]} */
  changes = [];
  /** What happens to the drafts, once the file has taken the changes. @type {(() => unknown)[]} */
  afterwards = [];

  /** @param {Issue} issue @param {Cells} cells */
  set({ row, draft }, cells) {
    if (row) this.changes.push({ set: { row: row.cells, cells } });
    else if (draft) this.afterwards.push(() => Object.assign(draft.cells, cells));
  }

  /** The nearest issue that has pages. @param {Issue} issue @param {1 | -1} way */
  neighbour(issue, way) {
    const at = this.list.indexOf(issue);
    const side = way > 0 ? this.list.slice(at + 1) : this.list.slice(0, at).reverse();
    return side.find((other) => other.pages > 0);
  }

  /** Gives an issue more pages at its end, or fewer. @param {Issue} issue @param {number} more */
  resize(issue, more) {
    const numbers = numbersOf(issue);
    if (numbers.length > 0) numbers.length = Math.max(0, numbers.length + more);
    this.set(issue, { pages: String(issue.pages + more), page_numbers: numbers.join("|") });
  }

  /** Keeps the row after `issue` where it is, though the counts before it change. @param {Issue} issue */
  pinNext(issue) {
    const next = this.neighbour(issue, 1);
    const page = next && this.film.pages.at(next.start);
    if (next?.row && page && !next.cells.first_frame) this.set(next, { first_frame: page.pin });
  }

  /** @param {Issue} issue */
  insert(issue) {
    const before =
      this.list.slice(this.list.indexOf(issue)).find((it) => it.row)?.row?.cells ?? null;
    /** @type {Cells} */
    const cells = { ...issue.cells, pages: String(issue.pages) };
    if (issue.pages === 0) cells.status ||= UNKNOWN_STATUS;
    else cells.first_frame = this.film.pages[issue.start].pin;
    this.changes.push({ insert: { before, cells } });
  }
}

/** @param {Issue} issue */
const numbersOf = ({ cells }) => (cells.page_numbers ? cells.page_numbers.split("|") : []);

/** Moves the positions in `3 4=a comment|7` or `5=Society`. @param {string | undefined} list @param {(at: number) => number} move */
const shifted = (list, move) =>
  (list ?? "").replace(/(^|\|)[^=|]*/g, (positions) =>
    positions.replace(/\d+/g, (it) => String(move(Number(it)))),
  );

/**
 * @param {string} action
 * @param {Issue} shown
 * @param {(plan: Plan, issue: Issue) => void} gather
 */
function edit(action, shown, gather) {
  return planned(`${action} the issue of ${shown.cells.date || shown.id}`, (plan) => {
    const issue = plan.list.find(({ id }) => id === shown.id);
    if (!issue) throw new Error("Not saved: that issue has changed since. Make the change again.");
    gather(plan, issue);
  });
}

/** @param {string} label @param {(plan: Plan) => void} gather */
function planned(label, gather) {
  /** @type {Plan} */
  let plan;
  const change = () => {
    plan = new Plan();
    gather(plan);
    return plan.changes.length > 0 ? { issues: plan.changes } : null;
  };
  return save(label, change, () => changeDrafts(plan.afterwards));
}

/** @param {Issue} shown @param {Cells} cells */
export const setCells = (shown, cells) =>
  edit("Change", shown, (plan, issue) => plan.set(issue, cells));

/** @param {Issue} shown */
export const takeFilmCount = (shown) =>
  edit("Recount", shown, (plan, issue) => {
    // Which page came or went is not known, so the printed numbers cannot be matched up.
    plan.set(issue, { pages: String(issue.found), page_numbers: "" });
  });

/** @param {Issue} shown */
export const confirm = (shown) =>
  edit("Confirm", shown, (plan, issue) => {
    if (!issue.cells.date) throw new Error("Type the issue's date first, as in 1916-05-12.");
    if (!issue.row) plan.insert(issue);
  });

/** Whether its date stood on its own pages, and is still the one that was read. @param {Issue} issue */
export const isSure = ({ row, draft, cells }) =>
  !row && draft?.proposed?.certainty === "read" && cells.date === draft.proposed.date;

export const confirmSure = () =>
  planned("Confirm the dates that were read", (plan) =>
    plan.list.filter(isSure).forEach((it) => plan.insert(it)),
  );

/** @param {Issue} shown @param {1 | -1} pages */
export const moveStart = (shown, pages) =>
  edit("Move the start of", shown, (plan, issue) => {
    const [before, page] = [plan.neighbour(issue, -1), plan.film.pages[issue.start + pages]];
    if (!page || issue.pages <= pages || (before ? before.pages + pages < 1 : pages > 0)) {
      throw new Error("That would leave an issue without pages, or a page without an issue.");
    }
    const numbers = numbersOf(issue);
    plan.set(issue, {
      first_frame: page.pin,
      pages: String(issue.pages - pages),
      page_numbers:
        numbers.length === 0 ? "" : (pages > 0 ? numbers.slice(1) : ["", ...numbers]).join("|"),
      missing_pages: shifted(issue.cells.missing_pages, (at) => at - pages),
      sections: shifted(issue.cells.sections, (at) => at - pages),
    });
    if (before) plan.resize(before, pages);
    plan.afterwards.push(() => issue.draft && (issue.draft.pin = page.pin));
  });

/** @param {Issue} shown @param {string} pin @param {Draft} [draft] One that starts there already. */
export const startIssueAt = (shown, pin, draft) =>
  edit("Divide", shown, (plan, issue) => {
    const kept = (plan.film.locate(pin) ?? 0) - issue.start;
    if (kept > 0 && kept < issue.pages) {
      plan.pinNext(issue);
      plan.resize(issue, kept - issue.pages);
    }
    if (!draft)
      plan.afterwards.push(() =>
        addDraft({ pin, isMissing: false, cells: { lccn: issue.cells.lccn ?? "" } }),
      );
  });

/** Its pages, if it has any, go to the issue before it. @param {Issue} shown */
export const remove = (shown) =>
  edit("Remove", shown, (plan, issue) => {
    const before = plan.neighbour(issue, -1);
    if (issue.pages > 0 && before) plan.resize(before, issue.pages);
    else if (issue.pages > 0) plan.pinNext(issue);
    if (issue.row) plan.changes.push({ remove: { row: issue.row.cells } });
    if (before || !issue.row) plan.afterwards.push(() => dropDraft(issue.draft));
  });

/** @param {Issue} shown @param {number} position Its place in the whole issue, from 1. */
export const addMissingPage = (shown, position) =>
  edit("Add a missing page to", shown, (plan, issue) => {
    const later = (/** @type {number} */ at) => (at >= position ? at + 1 : at);
    const numbers = numbersOf(issue);
    plan.set(issue, {
      missing_pages: [shifted(issue.cells.missing_pages, later), position]
        .filter(Boolean)
        .join("|"),
      page_numbers: numbers.length === 0 ? "" : numbers.toSpliced(position - 1, 0, "").join("|"),
      sections: shifted(issue.cells.sections, later),
    });
  });

/** Gives the id of a new draft, which comes after `issue`. @param {Issue} issue @param {Film} film */
export const addMissingIssue = ({ start, found, cells }, film) =>
  addDraft({
    pin: film.pages[start + found]?.pin ?? null,
    isMissing: true,
    cells: { lccn: cells.lccn ?? "" },
  });
