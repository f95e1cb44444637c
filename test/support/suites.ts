// Which files each run has. `npm test` has all but the slow ones.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const repository = join(import.meta.dirname, "../..");

/** For the long run alone. They install packages, drive another tool, or compile the same program many times. */
export const SLOW_FILES: readonly string[] = [
  "test/bench/suites.test.ts",
  "test/browser/chromium.test.ts",
  "test/browser/vite.test.ts",
  "test/bundlers/installed.test.ts",
  "test/bundlers/package.test.ts",
  "test/bundlers/problems.test.ts",
  "test/docs/code.test.ts",
  "test/editor/extension.test.ts",
  "test/editor/fixes.test.ts",
  "test/editor/preview.test.ts",
  "test/examples/types.test.ts",
  "test/hosts/cache.test.ts",
  "test/hosts/install.test.ts",
  "test/pool/piscina.test.ts",
  "test/profile/guidance.test.ts",
  "test/profile/recording.test.ts",
  "test/tsc/build-installed.test.ts",
  "test/tsc/erasure.test.ts",
  "test/tsc/plugin-5.test.ts",
  "test/tsc/plugin-6.test.ts",
];

/** Their threads really run side by side, so their results depend on the optimizer of the Node that runs them. */
export const THREAD_FILES: readonly string[] = [
  "test/coalesce/batches.test.ts",
  "test/collections/{conflicts,memo,parallel,undone-storage}.test.ts",
  "test/engines/configuration.test.ts",
  "test/examples/run.test.ts",
  "test/hosts/run.test.ts",
  "test/pool/*.test.ts",
  "test/runtime/*.test.ts",
];

/** The slow files, and those that ask long.ts for more variants, themselves or in their folder's support. */
export function longFiles(): string[] {
  const sources = readdirSync(join(repository, "test"), { recursive: true, encoding: "utf8" })
    .map((name) => `test/${name.replaceAll("\\", "/")}`)
    .filter((path) => /\.[jt]s$/.test(path) && !path.startsWith("test/fixtures/"));
  const asking = sources.filter((path) => /\/long\.js";/.test(readFileSync(join(repository, path), "utf8")));
  const varying = asking.map((path) => (path.endsWith(".test.ts") ? path : `${dirname(dirname(path))}/**/*.test.ts`));
  return [...SLOW_FILES, ...varying];
}
