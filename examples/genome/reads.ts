// A random gene, and the overlapping pieces of it that a sequencing machine would read.
import { seededRandom, shuffle } from "../support/numbers.js";

const BASES = "ACGT";
/** With shorter reads, a gene without repeats is hard to find. */
export const SHORTEST_READ = 24;

/** Neighbouring reads overlap by this much or more, and no text of this length occurs twice in the gene. */
export const leastOverlap = (readLength: number): number => readLength >> 1;

export function generateGene(length: number, readLength: number, seed: number): string {
  const random = seededRandom(seed);
  const overlap = leastOverlap(readLength);
  const seen = new Set<string>();
  const bases: string[] = [];
  for (let tail = ""; bases.length < length;) {
    const choices = [...BASES].filter((base) => !seen.has(tail + base));
    if (choices.length === 0) throw new RangeError(`a gene of ${length} bases needs longer reads.`);
    bases.push(choices[random(choices.length)]);
    tail += bases[bases.length - 1];
    if (tail.length < overlap) continue;
    seen.add(tail);
    tail = tail.slice(1);
  }
  return bases.join("");
}

/** They cover the gene, and each is repeated about `copies` times. */
export function generateReads(gene: string, readLength: number, copies: number, seed: number): string[] {
  const random = seededRandom(seed + 1);
  const longestStep = readLength - leastOverlap(readLength);
  const last = gene.length - readLength;
  const reads: string[] = [];
  for (let start = 0; ; start = Math.min(start + 1 + random(1 + random(longestStep)), last)) {
    const read = gene.slice(start, start + readLength);
    for (let left = 1 + random(2 * copies - 1); left > 0; left--) reads.push(read);
    if (start === last) return shuffle(reads, random);
  }
}
