// Two exposures side by side, panning and zooming together, of which one is kept.

/** @import { Frame, Shortcut } from "./types.js" */
import { decide, dismissed, excluded, withPage } from "./decisions.js";
import { button, html, obey, openDialog } from "./dom.js";
import { joined } from "./geometry.js";
import { edgeOf, pageName, sheetsOf, subjectOf } from "./layout.js";
import { Stage } from "./stage.js";

/** @typedef {{ frame: Frame, page: number | null }} Side Without a page, the whole frame. */

/** @param {Side} side */
const nameOf = ({ frame, page }) => (page === null ? frame.name : pageName(frame, page));

/** @param {Side} side */
function figuresOf({ frame, page }) {
  const pages = frame.pages.filter((it, at) => (page ?? at) === at && it.confidence !== null);
  const words = pages.reduce((sum, it) => sum + (it.words ?? 0), 0);
  const sure = pages.reduce((sum, it) => sum + (it.confidence ?? 0) * (it.words ?? 0), 0);
  if (words === 0) return "No words read";
  return `${words.toLocaleString("en")} words · OCR ${Math.round((100 * sure) / words)}% sure`;
}

/** @param {Side[]} sides The earlier one first. */
export function compare(sides) {
  const stages = sides.map(() => new Stage());
  const keep = (/** @type {number} */ kept) => {
    const { frame, page } = sides[1 - kept];
    const isWhole = page === null || sheetsOf(frame).length === 1;
    decide(isWhole ? "Exclude" : "Exclude a page of", [frame], (it) =>
      isWhole ? excluded(it, true) : withPage(it, page, { exclude: true }),
    );
    dialog.close();
  };
  const keepBoth = () => {
    const { frame } = sides[1];
    if (frame.flags.some((flag) => flag.name === "twin")) {
      decide("Dismiss flags of", [frame], (it) => dismissed(it, ["twin"]));
    }
    dialog.close();
  };
  /** @type {Shortcut[]} */
  const shortcuts = [
    { keys: ["1", "2"], does: "Keep one", run: ({ key }) => keep(Number(key) - 1) },
    { keys: ["K"], does: "Keep both", run: keepBoth },
    ...stages[0].shortcuts,
  ];
  const panes = sides.map((side, index) => {
    const [stage, other] = [stages[index], stages[1 - index]];
    const sheets = sheetsOf(side.frame).filter((_, at) => (side.page ?? at) === at);
    const focus = sheets.length > 0 ? joined(sheets.map((it) => it.corners)) : edgeOf(side.frame);
    stage.show(subjectOf(side.frame, focus));
    stage.onGaze = () => {
      other.gaze = stage.gaze;
      other.draw();
    };
    const choice = button(`Keep ${nameOf(side)}`, () => keep(index), {
      key: String(index + 1),
      class: "primary",
    });
    const footer = html("footer", {}, html("span", {}, figuresOf(side)), choice);
    return html("section", {}, stage.element, footer);
  });
  const dialog = openDialog(
    { class: "compare", keydown: (event) => obey(shortcuts, event) },
    html(
      "header",
      {},
      html("h1", {}, "Which one goes into the batch?"),
      html(
        "span",
        { class: "quiet" },
        "Scroll or press Z to zoom both. The other one is excluded.",
      ),
      button("Keep both", keepBoth, { key: "K" }),
      button("Close", () => dialog.close(), { key: "Esc", autofocus: true }),
    ),
    ...panes,
  );
}
