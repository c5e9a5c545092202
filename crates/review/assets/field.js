// A box to type in, or a list to choose from. It shows what is saved, unless it is being changed.

import { html } from "./dom.js";
import { Component } from "./vendor/preact.js";

/**
 * @typedef {object} FieldProps
 * @property {string} name
 * @property {string} label
 * @property {string} value
 * @property {(text: string) => Promise<unknown>} save
 * @property {[value: string, label: string][]} [options]
 * @property {string} [placeholder]
 * @property {boolean} [disabled]
 * @property {() => unknown} [onEnter]
 */

/** @extends {Component<FieldProps>} */
class Field extends Component {
  /** @type {HTMLInputElement | null} */
  #control = null;
  #isTyped = false;
  /** Saves that have not been answered. */
  #saving = 0;

  /** @param {HTMLInputElement | null} control */
  #keep = (control) => {
    this.#control = control;
  };

  #show() {
    const [control, { value }] = [this.#control, this.props];
    if (!control || this.#isTyped || this.#saving > 0 || control.value === value) return;
    // Tab selects a box's text, and what is typed next is to replace it still.
    const isSelected = control.selectionEnd === control.value.length && !control.selectionStart;
    control.value = value;
    if (isSelected && control === document.activeElement) control.select?.();
  }

  componentDidMount() {
    this.#show();
  }

  componentDidUpdate() {
    this.#show();
  }

  componentWillUnmount() {
    this.#commit();
  }

  #commit = async () => {
    if (!this.#isTyped || !this.#control) return;
    const text = this.#control.value.trim();
    this.#isTyped = false;
    if (text !== this.props.value || this.#saving > 0) {
      this.#saving += 1;
      await this.props.save(text);
      this.#saving -= 1;
    }
    this.#show();
  };

  /** @param {KeyboardEvent} event */
  #onKey = (event) => {
    if (event.key === "Escape") this.#isTyped = false;
    else if (event.key !== "Enter") return;
    this.#control?.blur();
    this.#show();
    // Ctrl+Enter goes on to run the reel.
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Enter") this.props.onEnter?.();
  };

  render() {
    const { name, label, value, options, placeholder, disabled } = this.props;
    const onInput = () => (this.#isTyped = true);
    const shared = { name, disabled, onInput, ref: this.#keep, "aria-label": label };
    const all = options?.some(([it]) => it === value)
      ? options
      : [[value, value], ...(options ?? [])];
    const control = options
      ? html(
          "select",
          { ...shared, onChange: () => (onInput(), this.#commit()) },
          all.map(([value, text]) => html("option", { key: value, value }, text)),
        )
      : html("input", {
          ...shared,
          placeholder,
          autocomplete: "off",
          onBlur: this.#commit,
          onKeyDown: this.#onKey,
        });
    return html("label", { class: `field field-${name}` }, label, control);
  }
}

/** @param {FieldProps} props */
export const field = (props) => html(Field, { key: props.name, ...props });
