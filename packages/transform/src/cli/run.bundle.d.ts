// Made by scripts/start-bundles.js.
export * from "./run.js";
