import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const fixtures = ["test/fixtures/**"];

export default defineConfig(
  globalIgnores(["**/dist/", "packages/runtime/build/", ".scratch/", "test/fixtures/diagnostics/syntax.ts"]),
  { extends: [tseslint.configs.base], files: ["**/*.{js,mjs,cjs,ts,tsx,mts,cts}"] },
  { languageOptions: { globals: globals.node } },
  {
    ignores: fixtures,
    extends: [js.configs.recommended, tseslint.configs.recommended],
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["packages/*/src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
    },
  },
  // Fixtures are odd on purpose, so only what is never meant counts.
  { files: fixtures, rules: { "no-debugger": "error", "no-dupe-args": "error", "no-irregular-whitespace": "error" } },
);
