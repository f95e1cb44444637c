import type { Suite } from "../driver/suite.js";
import { allocation, waiting } from "./costs.js";
import { operations } from "./operations.js";
import { programs } from "./programs.js";
import { rivals } from "./rivals.js";
import { simulation } from "./simulation.js";
import { coalescing, engines, lifting } from "./variants.js";

export const SUITES: readonly Suite[] = [
  rivals,
  programs,
  allocation,
  waiting,
  lifting,
  coalescing,
  engines,
  simulation,
  operations,
];
