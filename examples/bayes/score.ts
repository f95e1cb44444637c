// The Bayesian information criterion: the log-likelihood of the records, less a price for each parameter.
import type { Records } from "./records.js";

/** One variable's part of a network's score, if it has these parents. */
export function scoreFamily({ count, columns }: Records, variable: number, parents: readonly number[]): number {
  const own = columns[variable];
  const given = parents.map((parent) => columns[parent]);
  const settings = 2 ** parents.length;
  let score = (-settings * Math.log(count)) / 2;
  for (let setting = 0; setting < settings; setting++) {
    let matching = 0;
    let holding = 0;
    for (let word = 0; word < own.length; word++) {
      // The last word may be partly empty.
      let matches = -1 >>> Math.max(0, 32 * (word + 1) - count);
      for (let at = 0; at < given.length; at++) matches &= given[at][word] ^ -((setting >> at) & 1);
      matching += countBits(matches);
      holding += countBits(matches & own[word]);
    }
    score += timesLog(holding) + timesLog(matching - holding) - timesLog(matching);
  }
  return score;
}

function timesLog(count: number): number {
  return count === 0 ? 0 : count * Math.log(count);
}

function countBits(word: number): number {
  const pairs = (word & 0x55555555) + ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
