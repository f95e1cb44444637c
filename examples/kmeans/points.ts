// Where the points come from: a file in STAMP's format, or a seed.
import { readFileSync } from "node:fs";
import { range, seededRandom } from "../support/numbers.js";

export type Point = readonly number[];

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** Keeps squared distances finite. */
const LARGEST_FEATURE = 1e150;

/** Reads one point from each line `id f1 f2 ...`. Blank lines are passed over. */
export function readPoints(file: string): Point[] {
  const points: Point[] = [];
  for (const [index, line] of readText(file).split("\n").entries()) {
    if (line.trim() === "") continue;
    const [id, ...features] = line.trim().split(/\s+/);
    const fault = faultIn(id, features, points[0]?.length ?? features.length);
    if (fault !== undefined) throw new Error(`${file}:${index + 1}: ${fault}. Each line is "id f1 f2 ...".`);
    points.push(features.map(Number));
  }
  if (points.length === 0) throw new Error(`${file} holds no points.`);
  return points;
}

function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    throw new Error(`cannot read ${file} (${(error as NodeJS.ErrnoException).code}).`, { cause: error });
  }
}

function faultIn(id: string, features: readonly string[], dimensions: number): string | undefined {
  const quote = (word: string): string => JSON.stringify(word.slice(0, 20));
  if (!/^\d+$/.test(id)) return `the id ${quote(id)} is not a whole number`;
  if (features.length === 0) return "the point has no features";
  if (features.length !== dimensions) return `expected ${dimensions} features, found ${features.length}`;
  for (const feature of features) {
    if (!DECIMAL.test(feature)) return `${quote(feature)} is not a number`;
    if (Math.abs(Number(feature)) > LARGEST_FEATURE) return `${quote(feature)} is too large`;
  }
  return undefined;
}

/** Overlapping clouds around random centres. */
export function generatePoints(count: number, dimensions: number, clouds: number, seed: number): Point[] {
  const random = seededRandom(seed);
  const fraction = (): number => random(1e9) / 1e9;
  const centres = range(clouds).map(() => range(dimensions).map(fraction));
  return range(count).map(() => centres[random(clouds)].map((feature) => feature + fraction() - fraction()));
}

/**
 * Rounds each dimension to the finest binary grid on which any sum of its features is exact. Rounded sums would depend
 * on the order in which threads add. For 2,048 points this keeps 40 bits of a dimension's largest feature.
 */
export function roundForExactSums(points: readonly Point[]): Point[] {
  const steps = points[0].map((_, dimension) => {
    const bound = points.reduce((total, point) => total + Math.abs(point[dimension]), 0);
    return Math.max(2 ** (Math.ceil(Math.log2(bound)) - 52), Number.MIN_VALUE);
  });
  return points.map((point) => point.map((feature, at) => Math.round(feature / steps[at]) * steps[at]));
}
