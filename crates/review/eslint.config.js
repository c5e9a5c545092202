import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];
const message = "Names and OCR text must stay text: build elements with dom.js.";

export default [
  { ignores: ["assets/vendor"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message }))],
    },
  },
  { files: ["browser/**"], languageOptions: { globals: globals.node } },
];
