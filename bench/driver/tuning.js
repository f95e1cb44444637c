// Plain JavaScript, since it is loaded into processes that have no loader.
import { isMainThread } from "node:worker_threads";
import { tuneOptimizer } from "../../packages/transform/dist/register/optimizer.js";

if (isMainThread) tuneOptimizer();
