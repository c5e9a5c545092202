// Builds elements. Strings only ever become text, so a file's name or OCR text cannot be markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens to the event that it is named after.
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value || value === 0) element.setAttribute(name, String(value));
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) =>
  dress(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {Attributes & { key?: string, pressed?: boolean }} more `key` is shown beside the label.
 */
export function button(label, click, { key, pressed, ...more } = {}) {
  const hint = key && html("kbd", { "aria-hidden": "true" }, key);
  return html("button", { click, "aria-pressed": pressed?.toString(), ...more }, label, hint);
}

/** One of the elements of index.html. @param {string} selector */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** A message, with what it has between backticks set as code. @param {string} message */
export const prose = (message) =>
  message.split(/`([^`]+)`/).map((text, at) => (at % 2 === 0 ? text : html("code", {}, text)));

/** "1 page", "2 pages". @param {number} number @param {string} noun */
export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** As in "Ctrl+Z", "Shift+R", "ArrowLeft" and "?". @param {KeyboardEvent} event */
export function keyName({ key, ctrlKey, metaKey, shiftKey, altKey }) {
  // On many keyboards a digit or a bracket needs Shift or AltGr, which then say nothing more.
  if (/^[^\p{L}]$/u.test(key) && !metaKey && ctrlKey === altKey) return key;
  const held = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift"];
  return [...held, key.length === 1 ? key.toUpperCase() : key].filter(Boolean).join("+");
}

/**
 * Runs the shortcut for a key, and tells whether there was one.
 * @param {import("./types.js").Shortcut[]} shortcuts
 * @param {KeyboardEvent} event
 */
export function obey(shortcuts, event) {
  const shortcut = shortcuts.find(({ keys }) => keys.includes(keyName(event)));
  if (shortcut) {
    event.preventDefault();
    shortcut.run(event);
  }
  return Boolean(shortcut);
}

/**
 * Shows a dialog over the page, and removes it once it is closed.
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function openDialog(attributes, ...children) {
  /** @type {HTMLDialogElement} */
  const dialog = html("dialog", { close: () => dialog.remove(), ...attributes }, ...children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
