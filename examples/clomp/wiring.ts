// Which zones each zone deposits into. That decides how often workers meet.
import { range, seededRandom } from "../support/numbers.js";

export interface Shape {
  readonly parts: number;
  /** In each part. */
  readonly zones: number;
  /** How many zones each zone deposits into. */
  readonly scatter: number;
  /** The percentage of those that are in the first part, for all to fight over. The rest are in the zone's own. */
  readonly crossing: number;
}

/** For each zone, the numbers of its targets. The zones of a part have consecutive numbers. */
export function generateWiring({ parts, zones, scatter, crossing }: Shape, seed: number): number[][] {
  const random = seededRandom(seed);
  return range(parts * zones).map((zone) =>
    range(scatter).map(() => (random(100) < crossing ? 0 : zone - (zone % zones)) + random(zones)),
  );
}

export const coordinateOf = (zone: number): number => (zone * 0.618) % 16;

/** A whole number, so that the order of the deposits cannot change their sum. */
export function depositAt(coordinate: number, round: number): number {
  return Math.floor(1000 * Math.sqrt(coordinate * coordinate + round + 1));
}
