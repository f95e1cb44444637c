import { expect, test } from "vitest";
import { defaultOptions } from "../../packages/transform/dist/options.js";
import { whyNotPicked } from "../../packages/transform/dist/profile/heuristic.js";
import { block, profileOf, transition } from "./prepared.js";

const loop = [transition("a", "a")];

test.each([
  [{ meanReads: 33 }, loop, { maxReads: 33 }, "small: it has 33 reads, over --max-reads 32"],
  [{ meanWrites: 8.5 }, loop, { maxWrites: 9 }, "small: it has 8.5 writes, over --max-writes 8"],
  [
    { typicalNs: 1500 },
    loop,
    { maxLength: 75 },
    "small: it takes 1.5 µs, over 200 ns (--max-length 10 times the 20 ns of a begin and commit)",
  ],
  [{ share: 0.04 }, loop, { minShare: 4 }, "frequent: 4% of the run, under --min-share 10"],
  [
    {},
    [...loop, transition("a", "b")],
    { minTransition: 50 },
    "close: 50% of the transitions stay there, under --min-transition 80",
  ],
  [
    {},
    [transition("a", "a", 1000, 100)],
    { maxDistance: 5 },
    "close: 100 ns apart, over 80 ns (--max-distance 4 times the 20 ns of a begin and commit)",
  ],
])("each threshold rules out, and can be moved: %#", (figures, transitions, moved, reason) => {
  const profile = profileOf([block("a", figures)], transitions);
  expect(whyNotPicked(profile.blocks, profile, defaultOptions)).toBe(`a is not ${reason}`);
  expect(whyNotPicked(profile.blocks, profile, { ...defaultOptions, ...moved })).toBeUndefined();
});

test("the limits follow the measured cost of a transaction", () => {
  const slow = profileOf([block("a", { typicalNs: 900 })], loop);
  const contended = profileOf([block("a", { typicalNs: 900, typicalCommitNs: 100 })], loop);
  expect(whyNotPicked(slow.blocks, slow, defaultOptions)).toMatch(/not small/);
  expect(whyNotPicked(slow.blocks, { ...slow, transactionNs: 100 }, defaultOptions)).toBeUndefined();
  expect(whyNotPicked(contended.blocks, contended, defaultOptions)).toBeUndefined();
});

test("a large block rules a region out unless it is rare", () => {
  const verdict = (commits: number) => {
    const profile = profileOf([block("a"), block("resize", { commits, meanWrites: 500 })], loop);
    return whyNotPicked(profile.blocks, profile, defaultOptions);
  };
  expect(verdict(10)).toBeUndefined();
  expect(verdict(100)).toMatch(/^resize is not small/);
});
