// The set-up of the suites that generate their programs.
import { rmSync } from "node:fs";
import { afterAll, describe } from "vitest";

/**
 * A suite for each of `NAME_SEEDS` seeds, from `NAME_SEED` on. The folders that it passes through `temporary` are removed
 * when it ends.
 */
export function describeSeeds(
  name: string,
  suite: (seed: number, temporary: (folder: string) => string) => void,
): void {
  const first = Number(process.env[`${name}_SEED`] ?? 1);
  const seeds = Array.from({ length: Number(process.env[`${name}_SEEDS`] ?? 1) }, (_, index) => first + index);
  describe.each(seeds)("seed %i", (seed) => {
    const folders: string[] = [];
    afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));
    suite(seed, (folder) => (folders.push(folder), folder));
  });
}
