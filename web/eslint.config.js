import js from "@eslint/js";
import globals from "globals";

// What a user types must stay text.
const html = ["innerHTML", "outerHTML", "insertAdjacentHTML", "srcdoc"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, katex: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": ["error", ...html, { property: "runPython" }, { property: "runPythonAsync" }],
      "prefer-const": "error",
    },
  },
];
