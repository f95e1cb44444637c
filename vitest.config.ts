import { join } from "node:path";
import { defineConfig } from "vitest/config";

// Tests start compilers and workers on busy machines: the limit is there to end a hang, not to measure.
const TIMEOUT_MS = 180_000;

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: TIMEOUT_MS,
    hookTimeout: TIMEOUT_MS,
    // Each project has a cache of its own, but all share TypeScript's bytecode.
    env: { NODE_COMPILE_CACHE: join(import.meta.dirname, "node_modules/.cache/bytecode") },
    // Most tests wait for child processes, so even two cores keep two files going.
    maxWorkers: "100%",
  },
});
