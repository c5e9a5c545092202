// The panel beside the frame: what is in doubt, and a button for each command.

/** @import { Flag, Frame } from "./types.js" */
/** @import { Commands } from "./commands.js" */
/** @import { Sheet } from "./layout.js" */
import { UNDECIDED } from "./decisions.js";
import { button, html, prose } from "./dom.js";
import { distance } from "./geometry.js";
import { hasFailed, isExcluded, isNegative, kindOf, rotationOf, sheetsOf } from "./layout.js";
import { reel } from "./store.js";

/** @param {string} heading @param {import("./dom.js").Child[]} children */
const group = (heading, ...children) =>
  html(
    "div",
    { class: "group" },
    html("h3", {}, heading),
    html("div", { class: "choices" }, ...children),
  );

/** @param {string} tone @param {string} title @param {string} message @param {HTMLElement[]} buttons */
const card = (tone, title, message, ...buttons) =>
  html(
    "div",
    { class: `card ${tone}` },
    html("h3", {}, title),
    html("p", {}, ...prose(message)),
    buttons.length > 0 && html("div", { class: "choices" }, ...buttons),
  );

/** @param {Frame[]} selection The current frame first. @param {Commands} commands */
export function inspector(selection, commands) {
  const [frame] = selection;
  const [sheets, kind] = [sheetsOf(frame), kindOf(frame)];
  const mark = (/** @type {typeof kind} */ it, /** @type {string} */ label) =>
    button(label, () => commands.mark(it), {
      key: label[0],
      pressed: kind === it,
      disabled: frame.technical,
    });
  const isDecided = JSON.stringify(frame.decision) !== JSON.stringify(UNDECIDED);
  const { dismissed } = frame.decision;
  return [
    html("h2", {}, frame.name),
    html("p", { class: "quiet" }, factsOf(frame)),
    ...reel.corrections.problems.map((it) =>
      card("failed", "Mend this before you correct frames", it),
    ),
    selection.length > 1 &&
      card(
        "range",
        `${selection.length} frames selected`,
        "Each command applies to them all.",
        button(
          `Copy outlines of ${commands.strip.frameAt(commands.strip.anchor).name}`,
          commands.copyOutlines,
          { key: "O" },
        ),
      ),
    hasFailed(frame) && card("failed", "This frame failed", frame.failure ?? ""),
    frame.outdated &&
      card(
        "flagged",
        "Scanned again",
        "Its correction was saved for an earlier scan, and is not applied.",
        button("Apply it", () => commands.settleOutdated(true)),
        button("Discard it", () => commands.settleOutdated(false)),
      ),
    ...flagCards(frame, commands),
    group("Shows", mark("page", "Page"), mark("target", "Target"), mark("blank", "Blank")),
    group(
      "Pages",
      button("One", () => commands.split(1), { key: "1", pressed: sheets.length === 1 }),
      button("Two", () => commands.split(2), { key: "2", pressed: sheets.length === 2 }),
    ),
    group(
      "Film",
      button("Turn", () => commands.turn(90), { key: "R" }),
      button("Invert", commands.invert, { key: "I" }),
    ),
    group(
      "Batch",
      button("Exclude", commands.exclude, {
        key: "X",
        pressed: isExcluded(frame),
        class: "danger",
      }),
      button("Compare", commands.compare, { key: "V" }),
    ),
    ...(frame.size ? sheets : []).map((sheet, index) =>
      pageRow(frame, sheet, index, sheets.length, commands),
    ),
    isDecided &&
      html(
        "div",
        { class: "decided" },
        html(
          "span",
          { class: "quiet" },
          dismissed.length > 0 ? `Dismissed: ${dismissed.join(", ")}` : "Corrected by you",
        ),
        button("Clear", commands.reset, { key: "Del" }),
      ),
  ];
}

/** @param {Frame} frame */
function factsOf(frame) {
  return [
    frame.size?.join(" × "),
    frame.found ? `${Math.round(frame.found.resolution.x)} dpi` : "not yet run",
    rotationOf(frame) > 0 && `turned ${rotationOf(frame)}°`,
    isNegative(frame) && "negative",
  ]
    .filter(Boolean)
    .join(" · ");
}

/** One for each name, as a name is dismissed for the whole frame. @param {Frame} frame @param {Commands} commands */
function flagCards(frame, commands) {
  const names = new Set(
    frame.flags.map((flag) => flag.name).filter((name) => name !== "rescanned"),
  );
  const side = (/** @type {Flag} */ { page }) =>
    page !== null && frame.pages.length === 2 ? ["Left page: ", "Right page: "][page] : "";
  return [...names].map((name) => {
    const flags = frame.flags.filter((flag) => flag.name === name);
    const others = new Set(flags.flatMap((flag) => flag.other?.[0] ?? []));
    const which = flags.length === 1 ? side(flags[0]) : "";
    // The run's advice on twins is for those who edit the file.
    const messages =
      others.size > 0
        ? [`${which}This looks like a second exposure of ${[...others].join(" and ")}.`]
        : flags.map((flag) => side(flag) + flag.message);
    const buttons =
      others.size > 0
        ? [button("Side by side", commands.compare, { key: "V", class: "primary" })]
        : [];
    const flagCard = card("flagged", flags[0].title, messages.join("\n"), ...buttons);
    flagCard.prepend(button("Dismiss", () => commands.dismiss([name]), { class: "dismiss" }));
    return flagCard;
  });
}

/** @param {Frame} frame @param {Sheet} sheet @param {number} index @param {number} pages @param {Commands} commands */
function pageRow(frame, { corners, provisional, excluded, kind }, index, pages, commands) {
  const { x, y } = frame.found?.resolution ?? { x: NaN, y: NaN };
  const inches = corners.map((it) => /** @type {[number, number]} */ ([it[0] / x, it[1] / y]));
  const size = [1, 3].map((corner) => distance(inches[0], inches[corner]).toFixed(1)).join(" × ");
  const [skew, confidence] = [
    frame.found?.pages[index]?.skew_degrees,
    frame.pages[index]?.confidence,
  ];
  const facts = provisional
    ? ["The next run finds its edges"]
    : [
        frame.found && `${size} in`,
        skew && `leans ${skew.toFixed(1)}°`,
        confidence && `OCR ${Math.round(confidence * 100)}%`,
      ];
  const isTarget = kind === "target";
  return html(
    "div",
    { class: "page" },
    html("h3", {}, pages === 2 ? ["Left page", "Right page"][index] : `Page ${index + 1}`),
    pages > 1 &&
      button("Target", () => commands.changePage(index, { kind: isTarget ? "page" : "target" }), {
        pressed: isTarget,
      }),
    pages > 1 &&
      button("Exclude", () => commands.excludePage(index), {
        key: "[]"[index],
        pressed: excluded,
        disabled: frame.decision.exclude,
        class: "danger",
      }),
    html("p", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
  );
}
