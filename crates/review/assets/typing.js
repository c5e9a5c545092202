// Keeps letters that are meant for a box from running as shortcuts.

/** @param {KeyboardEvent} event */
const isLetter = ({ key, ctrlKey, metaKey }) => key.length === 1 && !ctrlKey && !metaKey;

/** Whether the box that was being typed in has gone. */
let isBoxGone = false;

/** Draws the page, and notes if that takes away the box that has the focus. @param {() => void} draw */
export function watchFocus(draw) {
  const box = document.activeElement;
  draw();
  if (!(box instanceof HTMLInputElement) || box === document.activeElement) return;
  if (box.isConnected) box.focus();
  isBoxGone = document.activeElement === document.body;
}

/**
 * Holds back what is typed until `opening` has given a box the focus, and then puts it there.
 * @param {Promise<unknown>} opening
 */
export async function typeAhead(opening) {
  let typed = "";
  const hold = (/** @type {KeyboardEvent} */ event) => {
    if (!isLetter(event) || event.target instanceof HTMLInputElement) return;
    typed += event.key;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener("keydown", hold, { capture: true });
  await opening;
  removeEventListener("keydown", hold, { capture: true });
  const box = document.activeElement;
  if (!typed || !(box instanceof HTMLInputElement)) return;
  box.value = typed;
  box.dispatchEvent(new Event("input"));
}

addEventListener("pointerdown", () => (isBoxGone = false), { capture: true });
addEventListener(
  "keydown",
  (event) => {
    isBoxGone &&= isLetter(event) || ["Shift", "Backspace", "Delete"].includes(event.key);
    if (isBoxGone && event.target === document.body) event.stopImmediatePropagation();
  },
  { capture: true },
);
