// The page's header, its tabs, and the keys that work everywhere.

/** @import { Shortcut, View } from "./types.js" */
import { collateView } from "./collate-view.js";
import { button, fill, html, obey, part } from "./dom.js";
import { framesView, goToFrame } from "./frames-view.js";
import { showHelp } from "./help.js";
import { lookForRun, renderRun, rerun, runControls } from "./run.js";
import { searchView } from "./search-view.js";
import { nextStep, reel, refresh, retrace, subscribe } from "./store.js";

/** @type {[key: string, view: View][]} */
const TABS = [
  ["F", framesView],
  ["L", collateView],
  ["/", searchView],
];

let shown = TABS.find(([, view]) => location.hash === `#${view.name}`)?.[1] ?? framesView;

const help = () => showHelp(shown.name, [...shown.shortcuts, ...everywhere]);

/** @type {Shortcut[]} */
const everywhere = [
  ...TABS.map(([key, view]) => ({
    keys: [key],
    does: `Go to ${view.name}`,
    run: () => show(view),
  })),
  { keys: ["Ctrl+Z", "U"], does: "Undo", run: () => retrace("undo") },
  { keys: ["Ctrl+Shift+Z", "Ctrl+Y"], does: "Redo", run: () => retrace("redo") },
  { keys: ["Ctrl+Enter"], does: "Run the reel again", run: rerun },
  { keys: ["?"], does: "This list", run: help },
];

const title = html("h1");
const tabs = TABS.map(([key, view]) => button(view.name, () => show(view), { key, role: "tab" }));
const saving = html("span", { class: "quiet saving" });
const undo = button("Undo", () => retrace("undo"));
const redo = button("Redo", () => retrace("redo"));

/** @param {View} view */
function show(view) {
  shown = view;
  history.replaceState(null, "", `#${view.name}`);
  TABS.forEach(([, it], index) => {
    it.element.hidden = it !== view;
    tabs[index].setAttribute("aria-selected", String(it === view));
  });
  render();
  view.enter?.();
}

function render() {
  document.title = `Reel ${reel.number}`;
  const names = reel.titles.map(({ name }) => name).join(", ");
  fill(title, document.title, html("span", { class: "quiet" }, names));
  fill(saving, reel.undo && "Saved");
  [undo.disabled, undo.title] = [!nextStep("undo"), nextStep("undo") ?? ""];
  [redo.disabled, redo.title] = [!nextStep("redo"), nextStep("redo") ?? ""];
  renderRun();
  shown.render();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {Element} */ (event.target);
  const isButtonKey =
    target.matches("button") && ["Enter", " "].includes(event.key) && !event.ctrlKey;
  const closesPanel = event.key === "Escape" && document.querySelector(":popover-open");
  if (isButtonKey || closesPanel || target.matches("input, select") || target.closest("dialog"))
    return;
  obey([...shown.shortcuts, ...everywhere], event);
}

if (await refresh()) {
  const keys = button("Keys", help, { key: "?" });
  fill(
    part("header"),
    title,
    html("nav", { role: "tablist" }, ...tabs),
    saving,
    undo,
    redo,
    keys,
    ...runControls,
  );
  fill(part("main"), ...TABS.map(([, view]) => view.element));
  subscribe(render);
  show(shown);
  lookForRun();
  addEventListener("keydown", onKey);
  // A button that was clicked must not take the next Enter for itself.
  addEventListener("click", ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
  });
  addEventListener("focus", () => refresh().then(lookForRun));
  addEventListener("look-at-frame", (event) => {
    show(framesView);
    goToFrame(/** @type {CustomEvent<number>} */ (event).detail);
  });
}
