// For all the JavaScript and TypeScript of the repository; scripts/lint runs it from the root.
import js from "@eslint/js";
import typescript from "typescript-eslint";

const readonly = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  ...typescript.configs.strictTypeChecked.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    files: ["**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
  },
  {
    files: ["**/*.mjs"],
    languageOptions: { globals: readonly("process console URL Buffer performance") },
  },
  // Some of their functions run in the page.
  { files: ["tests/web/*.mjs"], languageOptions: { globals: readonly("window document") } },
  {
    files: ["grammar/grammar.js"],
    languageOptions: {
      sourceType: "commonjs",
      globals: readonly("grammar seq choice repeat repeat1 optional field prec token alias"),
    },
    rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_$" }] },
  },
];
