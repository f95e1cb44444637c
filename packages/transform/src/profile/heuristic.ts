// Merging pays for blocks that are small, frequent and close to each other. Each function says why not, with figures.
import type { CompilerOptions } from "../options.js";
import { amount, duration, percent, sum } from "./figures.js";
import type { BlockProfile, Profile } from "./format.js";

export type Thresholds = Pick<
  CompilerOptions,
  "maxLength" | "maxReads" | "maxWrites" | "minShare" | "minTransition" | "maxDistance"
>;

/** A block with less than this part of the commits of its region's busiest, such as a table's resizing, need not be small. */
const RARE = 0.05;

/** `blocks` have all committed. `last` ends a sequence, so what follows it does not matter. */
export function whyNotPicked(
  blocks: readonly BlockProfile[],
  profile: Profile,
  thresholds: Thresholds,
  last?: BlockProfile,
): string | undefined {
  const mostCommits = Math.max(...blocks.map(({ commits }) => commits));
  const usual = blocks.filter(({ commits }) => commits >= RARE * mostCommits);
  const leading = blocks.length > 1 ? blocks.filter((block) => block !== last) : blocks;
  return (
    usual.map((block) => whyNotSmall(block, profile, thresholds)).find(Boolean) ??
    whyNotFrequent(usual, thresholds) ??
    whyNotClose(leading, blocks, profile, thresholds)
  );
}

/** What merging saves for each block. Contention makes a commit dearer than it is on a quiet heap. */
function overheadOf(blocks: readonly BlockProfile[], { transactionNs }: Profile): number {
  const commitNs =
    sum(blocks, (block) => block.commits * block.typicalCommitNs) / sum(blocks, (block) => block.commits);
  return Math.max(transactionNs, commitNs);
}

function describeLimit(multiple: number, overhead: number, flag: string): string {
  return `${duration(multiple * overhead)} (${flag} ${multiple} times the ${duration(overhead)} of a begin and commit)`;
}

function whyNotSmall(block: BlockProfile, profile: Profile, thresholds: Thresholds): string | undefined {
  const { maxLength, maxReads, maxWrites } = thresholds;
  const { name, typicalNs, meanReads, meanWrites } = block;
  const overhead = overheadOf([block], profile);
  const verdict = `${name} is not small`;
  if (meanReads > maxReads) return `${verdict}: it has ${amount(meanReads)} reads, over --max-reads ${maxReads}`;
  if (meanWrites > maxWrites) return `${verdict}: it has ${amount(meanWrites)} writes, over --max-writes ${maxWrites}`;
  if (typicalNs <= maxLength * overhead) return undefined;
  return `${verdict}: it takes ${duration(typicalNs)}, over ${describeLimit(maxLength, overhead, "--max-length")}`;
}

function whyNotFrequent(blocks: readonly BlockProfile[], { minShare }: Thresholds): string | undefined {
  const share = sum(blocks, (block) => block.share);
  if (share >= minShare / 100) return undefined;
  return `${subject(blocks)} not frequent: ${percent(share)} of the run, under --min-share ${minShare}`;
}

function whyNotClose(
  leading: readonly BlockProfile[],
  blocks: readonly BlockProfile[],
  profile: Profile,
  { minTransition, maxDistance }: Thresholds,
): string | undefined {
  const leaving = profile.transitions.filter(({ from }) => leading.some(({ name }) => name === from));
  const staying = leaving.filter(({ to }) => blocks.some(({ name }) => name === to));
  const stays = sum(staying, ({ count }) => count);
  const probability = stays && stays / sum(leaving, ({ count }) => count);
  const verdict = `${subject(blocks)} not close`;
  if (probability < minTransition / 100)
    return `${verdict}: ${percent(probability)} of the transitions stay there, under --min-transition ${minTransition}`;
  const distance = stays && sum(staying, ({ count, typicalDistanceNs }) => count * typicalDistanceNs) / stays;
  const overhead = overheadOf(blocks, profile);
  if (distance <= maxDistance * overhead) return undefined;
  return `${verdict}: ${duration(distance)} apart, over ${describeLimit(maxDistance, overhead, "--max-distance")}`;
}

function subject(blocks: readonly BlockProfile[]): string {
  return `${blocks.map(({ name }) => name).join(", ")} ${blocks.length === 1 ? "is" : "are"}`;
}
