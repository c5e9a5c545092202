// The Collate tab: every issue of the reel, saved or proposed, in film order.

/** @import { View } from "./types.js" */
/** @import { Film, Issue } from "./issues.js" */
import { get } from "./api.js";
import { button, count, fill, html, prose } from "./dom.js";
import { issueCard } from "./issue-card.js";
import * as edits from "./issue-edits.js";
import { adopt, currentFilm } from "./issues.js";
import { complain, leaveWorkbook, reel } from "./store.js";

const toolbar = html("div", { class: "toolbar" });
const notices = html("div", { class: "notices" });
const cards = html("div", { class: "issues" });
const element = html(
  "div",
  { class: "collate" },
  toolbar,
  html("div", { class: "scroll" }, notices, cards),
);

/** @type {Issue[]} */
let list = [];
/** @type {Film} */
let film;
/** @type {Map<string, { look: string, card: HTMLElement }>} */
let made = new Map();
let chosenId = "";
/** Where the choice stays if its issue goes. */
let chosenIndex = 0;
/** The version of the reel that has been asked about, and the notes that came with the answer. */
let asked = "";
/** @type {string[] | null} */
let notes = null;
/** Replacing a card under a pressed button would lose the click. */
let isPressed = false;
let isRendering = false;

const chosen = () => list.at(chosenIndex);

async function propose() {
  const version = reel.version;
  [asked, notes] = [version, null];
  try {
    const proposal = await get("proposal");
    if (asked !== version) return;
    adopt(proposal.issues);
    notes = proposal.notes;
  } catch (error) {
    notes = [];
    complain(/** @type {Error} */ (error).message);
  }
  render();
}

/** @param {string | undefined} id */
function choose(id, { typeDate = false } = {}) {
  chosenId = id ?? chosenId;
  render();
  const card = made.get(chosenId)?.card;
  card?.scrollIntoView({ block: "nearest" });
  if (typeDate) card?.querySelector("input")?.select();
  else if (!card?.contains(document.activeElement)) leaveField();
}

function leaveField() {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

/** @type {import("./issue-card.js").Actions} */
const actions = {
  async confirm(issue) {
    if (!issue.row && !(await edits.confirm(issue))) return choose(issue.id, { typeDate: true });
    const later = list.slice(list.findIndex(({ id }) => id === issue.id) + 1);
    const next = later.find((it) => !it.row);
    choose(next?.id, { typeDate: next && !next.cells.date });
  },
  async moveStart(issue, pages) {
    if (await edits.moveStart(issue, pages)) choose(film.pages[issue.start + pages].pin);
  },
  addMissingIssue: (issue) => choose(edits.addMissingIssue(issue, film), { typeDate: true }),
  look: (frame) => dispatchEvent(new CustomEvent("look-at-frame", { detail: frame })),
};

function render() {
  if (asked !== reel.version) propose();
  if (isPressed) return;
  film = currentFilm();
  list = notes ? film.issues() : [];
  const index = list.findIndex(({ id }) => id === chosenId);
  chosenIndex = index >= 0 ? index : Math.max(0, Math.min(chosenIndex, list.length - 1));
  chosenId = chosen()?.id ?? chosenId;
  renderHead();
  isRendering = true;
  renderCards();
  isRendering = false;
}

function renderHead() {
  const [saved, sure] = [list.filter((it) => it.row).length, list.filter(edits.isSure).length];
  const miscounted = list.filter((it) => it.row && it.pages !== it.found).length;
  const tally = [
    `${saved} saved`,
    `${list.length - saved} to confirm`,
    miscounted > 0 && `${miscounted} whose count differs`,
    `${count(film.pages.length, "page")} on the film`,
  ];
  fill(
    toolbar,
    html("h2", {}, notes ? count(list.length, "issue") : "Reading the mastheads…"),
    html("span", { class: "quiet" }, notes && tally.filter(Boolean).join(" · ")),
    sure > 0 &&
      button(`Confirm the ${count(sure, "date")} read`, edits.confirmSure, {
        class: "primary",
        key: "A",
      }),
  );
  const notice = (/** @type {string} */ tone) => (/** @type {string} */ text) =>
    html("p", { class: `card ${tone}` }, ...prose(text));
  const workbook =
    "The collation is issues.xlsx, which this page never rewrites. To edit here, copy it into issues.csv. The workbook is then kept as issues-replaced.xlsx.";
  fill(
    notices,
    reel.workbook &&
      html(
        "div",
        { class: "card range line" },
        html("p", {}, workbook),
        button("Carry on in CSV", leaveWorkbook, { class: "primary" }),
      ),
    ...reel.collation.problems.map(notice("failed")),
    ...[...reel.collation.warnings, ...(notes ?? [])].map(notice("flagged")),
  );
}

/** Makes anew only the cards that have changed, and keeps the focus and what is being typed. */
function renderCards() {
  const focused = document.activeElement;
  const focusedId = focused?.closest("article")?.dataset.id;
  const before = made;
  made = new Map();
  for (const issue of list) {
    const isChosen = issue.id === chosenId;
    const look = JSON.stringify([issue, isChosen, reel.version, reel.corrections.revision]);
    const old = before.get(issue.id);
    const card = old?.look === look ? old.card : issueCard(issue, film, isChosen, actions);
    made.set(made.has(issue.id) ? `${issue.id}/${made.size}` : issue.id, { look, card });
  }
  const wanted = new Set([...made.values()].map(({ card }) => card));
  [...cards.children].forEach(
    (card) => wanted.has(/** @type {HTMLElement} */ (card)) || card.remove(),
  );
  [...wanted].forEach(
    (card, at) =>
      cards.children[at] === card || cards.insertBefore(card, cards.children[at] ?? null),
  );
  if (!focused || focused.isConnected || !focusedId) return;
  const controls = made.get(focusedId)?.card.querySelectorAll("input, select, button") ?? [];
  const isSame = (/** @type {Element} */ it) =>
    it.getAttribute("name") === focused.getAttribute("name") &&
    it.textContent === focused.textContent;
  const successor = [...controls].find(isSame);
  if (successor instanceof HTMLInputElement && focused instanceof HTMLInputElement) {
    if (focused.value !== focused.defaultValue) successor.value = focused.value;
    successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
    successor.focus();
  } else if (successor instanceof HTMLElement) successor.focus();
}

/** @param {Event} event */
const issueOf = ({ target }) =>
  list.find(({ id }) => target instanceof Element && id === target.closest("article")?.dataset.id);

/** @param {FocusEvent} event */
function saveField(event) {
  const [input, issue] = [event.target, issueOf(event)];
  if (
    isRendering ||
    !issue ||
    !(input instanceof HTMLInputElement) ||
    input.value === input.defaultValue
  )
    return;
  edits.setCells(issue, { [input.name]: input.value.trim() });
}

cards.addEventListener("focusout", saveField);
cards.addEventListener("focusin", (event) => {
  const id = issueOf(event)?.id;
  if (!isRendering && id && id !== chosenId) choose(id);
});
cards.addEventListener("keydown", (event) => {
  const [input, issue] = [event.target, issueOf(event)];
  if (!issue || !(input instanceof HTMLInputElement)) return;
  if (event.key === "Escape") input.value = input.defaultValue;
  if (event.key === "Enter" || event.key === "Escape") {
    event.stopPropagation();
    input.blur();
  }
  if (event.key === "Enter" && !issue.row) actions.confirm(issue);
});
cards.addEventListener("pointerdown", (event) => {
  // A list of choices opens on the press, and its release never comes here.
  isPressed = !(event.target instanceof HTMLSelectElement);
  chosenId = issueOf(event)?.id ?? chosenId;
});
for (const ending of ["pointerup", "pointercancel"]) {
  addEventListener(ending, () => {
    if (!isPressed) return;
    isPressed = false;
    setTimeout(render);
  });
}

/** @param {(issue: Issue, event: KeyboardEvent) => unknown} action */
const onChosen = (action) => (/** @type {KeyboardEvent} */ event) => {
  const issue = chosen();
  if (issue) action(issue, event);
};

/** @type {View} */
export const collateView = {
  name: "Collate",
  element,
  render,
  shortcuts: [
    {
      keys: ["ArrowUp", "ArrowDown"],
      does: "The issue before, or the next",
      run: ({ key }) => choose(list[chosenIndex + (key === "ArrowUp" ? -1 : 1)]?.id),
    },
    {
      keys: ["Enter"],
      does: "Confirm it, and go to the next that is unsaved",
      run: onChosen(actions.confirm),
    },
    { keys: ["A"], does: "Confirm every date that was read", run: edits.confirmSure },
    {
      keys: ["D"],
      does: "Type its date; Tab goes on to the rest",
      run: () => choose(chosenId, { typeDate: true }),
    },
    {
      keys: ["[", "]"],
      does: "Start a page earlier, or later",
      run: onChosen(
        (issue, { key }) => issue.pages > 0 && actions.moveStart(issue, key === "[" ? -1 : 1),
      ),
    },
    { keys: ["M"], does: "Add a missing issue after it", run: onChosen(actions.addMissingIssue) },
    { keys: ["Delete"], does: "Join it to the issue before", run: onChosen(edits.remove) },
  ],
};
