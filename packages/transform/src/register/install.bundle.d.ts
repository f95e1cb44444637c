// Made by scripts/start-bundles.js.
export * from "./install.js";
