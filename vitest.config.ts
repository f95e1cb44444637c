import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { longFiles, SLOW_FILES, THREAD_FILES } from "./test/support/suites.js";

// Tests start compilers and workers on busy machines: the limit is there to end a hang, not to measure.
const TIMEOUT_MS = 180_000;

interface Run {
  readonly include: string[];
  readonly exclude?: string[];
  readonly env?: Record<string, string>;
}

function runOf(mode: string): Run {
  if (mode === "long") return { include: longFiles(), env: { TSTM_LONG: "1" } };
  if (mode === "threads") return { include: [...THREAD_FILES], env: { TSTM_THREADS: "1" } };
  return { include: ["test/**/*.test.ts"], exclude: process.env.TSTM_LONG ? [] : [...SLOW_FILES] };
}

export default defineConfig(({ mode }) => {
  const run = runOf(mode);
  return {
    test: {
      ...run,
      testTimeout: TIMEOUT_MS,
      hookTimeout: TIMEOUT_MS,
      // Each project has a cache of its own, but all share TypeScript's bytecode.
      env: { NODE_COMPILE_CACHE: join(import.meta.dirname, "node_modules/.cache/bytecode"), ...run.env },
      // Built code runs as it ships. Vite would transform it, and turn each use of an import into a call.
      server: { deps: { external: [/\/packages\/\w+\/dist\//] } },
      // Most tests wait for child processes, so even two cores keep two files going.
      maxWorkers: "100%",
    },
  };
});
