// The list of keys.

/** @import { Shortcut } from "./types.js" */
import { button, html, openDialog } from "./dom.js";

/** @type {Record<string, string>} */
const SIGNS = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
  PageUp: "PgUp",
  PageDown: "PgDn",
};
/** With more keys than this, the first two stand for them all. */
const MOST_KEYS = 4;

/** @param {Shortcut} shortcut */
function line({ keys, does }) {
  const shown = keys.length > MOST_KEYS ? keys.slice(0, 2) : keys;
  const caps = shown.map((key) =>
    html(
      "kbd",
      {},
      key.replace(/\w+$/, (name) => SIGNS[name] ?? name),
    ),
  );
  return html("div", {}, html("span", {}, does), ...caps);
}

/** @param {string} tab @param {Shortcut[]} shortcuts */
export function showHelp(tab, shortcuts) {
  const dialog = openDialog(
    "help",
    html(
      "header",
      {},
      html("h1", {}, `Keys in ${tab}`),
      button("Close", () => dialog.close(), { key: "Esc" }),
    ),
    html("section", {}, ...shortcuts.map(line)),
  );
}
