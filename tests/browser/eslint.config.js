// Run from the project's root, as ci/lint does.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  // The report's scripts share one scope, in which tsc finds any undefined name.
  { files: ["templates/report/*.js"], languageOptions: { sourceType: "script" }, rules: { "no-undef": "off" } },
  { files: ["tests/browser/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
