// The package's face for the relaxed models. Each gives up a guarantee for fewer conflicts: see docs/expert.md.
export { abstractNested } from "./relaxed/abstract-nesting.js";
export { boost } from "./relaxed/boosting.js";
export { release } from "./relaxed/early-release.js";
export { type EngineStats, engineStats } from "./relaxed/engine-stats.js";
export { openNested, type OpenOptions } from "./relaxed/open-nesting.js";
export { privatize } from "./relaxed/privatization.js";
