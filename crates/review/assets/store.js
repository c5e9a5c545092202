// The reel as the server last told it, and the one queue that every edit goes through.

/** @import { Change, Reel } from "./types.js" */
import { Refusal, get, post } from "./api.js";
import { button, fill, html, part, prose } from "./dom.js";

/**
 * @typedef {object} Edit
 * @property {string} label
 * @property {() => Change | null} change Called when its turn comes, so it sees the edits before it.
 * @property {() => Replay | void} onSaved Called once it is saved, or turns out to need no saving.
 */

/** @typedef {Record<"undo" | "redo", () => void>} Replay For what an edit changed in this page alone. */
/** @typedef {{ label: string, isInFile: boolean, replay: Replay | void }} Step */

const TOAST_MILLISECONDS = 3000;

/** @type {Reel} */
export let reel;

/** Requests that are on their way, or wait for their turn. */
let pending = 0;
/** @type {(() => void)[]} */
const listeners = [];
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
/** Edits that met a file changed by someone else. @type {{ edit: Edit, cause: string }[]} */
let held = [];
/** The server keeps the steps that changed a file, also those from before this page was loaded. */
const steps = { undo: /** @type {Step[]} */ ([]), redo: /** @type {Step[]} */ ([]) };
let complaint = "";
let toastTimer = 0;

/** @param {() => void} listener */
export const subscribe = (listener) => listeners.push(listener);

function announce() {
  if (reel) listeners.forEach((listener) => listener());
  fill(
    part("#banners"),
    held.length > 0 && conflictBanner(),
    complaint &&
      html(
        "div",
        { class: "banner bad", role: "alert" },
        html("p", {}, ...prose(complaint)),
        button("Close", () => complain("")),
      ),
  );
}

function conflictBanner() {
  const labels = held.map(({ edit }) => `“${edit.label}”`).join(", ");
  const settle = (/** @type {boolean} */ keep) => {
    const edits = held.map(({ edit }) => edit);
    held = [];
    if (keep) edits.forEach(({ label, change, onSaved }) => save(label, change, onSaved));
    announce();
  };
  return html(
    "div",
    { class: "banner", role: "alert" },
    html("p", {}, `${held[0].cause} You now see what it holds. Not saved yet: ${labels}.`),
    button("Save mine as well", () => settle(true), { class: "primary" }),
    button("Drop mine", () => settle(false)),
  );
}

/** Shows a message until it is closed, or the next edit is saved. @param {string} message */
export function complain(message) {
  complaint = message;
  announce();
}

/** Shows a message for a moment. @param {string} message */
export function toast(message) {
  fill(part("#toast"), message).classList.add("shown");
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => part("#toast").classList.remove("shown"), TOAST_MILLISECONDS);
}

/**
 * @param {() => Promise<boolean>} task
 * @returns {Promise<boolean>} Whether it went through.
 */
function enqueue(task) {
  pending += 1;
  document.body.setAttribute("aria-busy", "true");
  const failed = (/** @type {Error} */ error) => {
    complaint = error.message;
    return false;
  };
  const outcome = queue.then(task).catch(failed);
  queue = outcome.then(() => {
    pending -= 1;
    document.body.setAttribute("aria-busy", String(pending > 0));
    announce();
  });
  // Whoever waits for this then finds the page up to date.
  return queue.then(() => outcome);
}

/** Catches up with the disk. */
export const refresh = () =>
  enqueue(async () => {
    const before = reel;
    reel = await get("reel");
    for (const file of /** @type {const} */ (["corrections", "collation"])) {
      if (before && before[file].revision !== reel[file].revision) {
        toast(`The ${file} changed on the disk. You now see the new version.`);
      }
    }
    return true;
  });

/** @param {string} label @param {Edit["change"]} change */
export const save = (label, change, onSaved = () => {}) =>
  enqueue(async () => {
    const made = change();
    const file = made && "frames" in made ? "corrections" : "collation";
    const { revision } = reel[file];
    try {
      if (made) reel = await post("edit", { label, revision, change: made });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reel = await get("reel");
      if (!error.isConflict) throw new Error(`Not saved. ${error.message}`, { cause: error });
      held.push({ edit: { label, change, onSaved }, cause: error.message });
      return false;
    }
    const step = { label, isInFile: reel[file].revision !== revision, replay: onSaved() };
    if (step.isInFile || step.replay) [steps.undo, steps.redo] = [[...steps.undo, step], []];
    complaint = "";
    return true;
  });

/** What would be undone, or done again. @param {"undo" | "redo"} way */
export const nextStep = (way) => steps[way].at(-1)?.label ?? reel[way];

/** @param {"undo" | "redo"} way */
export const retrace = (way) =>
  enqueue(async () => {
    const [label, step] = [nextStep(way), steps[way].pop()];
    if (!label) return false;
    try {
      if (step?.isInFile ?? true) reel = await post(way);
    } catch (error) {
      [steps.undo, steps.redo, reel] = [[], [], await get("reel")];
      throw error;
    }
    step?.replay?.[way]();
    if (step) steps[way === "undo" ? "redo" : "undo"].push(step);
    complaint = "";
    toast(`${way === "undo" ? "Undone" : "Done again"}: ${label}`);
    return true;
  });

export const leaveWorkbook = () =>
  enqueue(async () => {
    [reel, complaint] = [await post("leave-workbook"), ""];
    return true;
  });

/** Resolves once all that has been asked for is saved or refused. */
export const settled = () => queue;

addEventListener("beforeunload", (event) => {
  if (held.length > 0 || pending > 0) event.preventDefault();
});
