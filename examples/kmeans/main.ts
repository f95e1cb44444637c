// Parallel k-means, checked against a sequential run. It clusters the file that it is given, or seeded points.
import assert from "node:assert/strict";
import { share } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { range } from "../support/numbers.js";
import { startWorkers } from "../support/workers.js";
import { Model } from "./model.js";
import { generatePoints, type Point, readPoints, roundForExactSums } from "./points.js";
import { type Clustering, clusterSequentially } from "./sequential.js";
import type { Job } from "./worker.js";

const { file, ...size } = readArguments(
  { workers: 4, clusters: 16, rounds: 500, points: 16_384, dimensions: 16, seed: 1 },
  { takesFile: true },
);

function loadPoints(): Point[] {
  if (file === undefined) return generatePoints(size.points, size.dimensions, size.clusters, size.seed);
  try {
    return readPoints(file);
  } catch (error) {
    return refuse((error as Error).message);
  }
}

async function clusterInParallel(points: readonly Point[], start: readonly Point[]): Promise<Clustering> {
  const model = new Model(start, size.workers, size.rounds);
  const each = Math.ceil(points.length / size.workers);
  const shares = range(size.workers).map((worker) => points.slice(worker * each, (worker + 1) * each));
  const job: Job = { token: share(model), shares };
  const memberships = await startWorkers<number[]>(new URL("./worker.ts", import.meta.url), size.workers, job);
  return { centres: model.centres(), membership: memberships.flat(), rounds: model.rounds };
}

const points = roundForExactSums(loadPoints());
if (points.length < size.clusters)
  refuse(`${points.length} points cannot fill ${size.clusters} clusters; see --clusters.`);
const start = points.slice(0, size.clusters);

const result = await clusterInParallel(points, start);
assert.deepEqual(result, clusterSequentially(points, start, size.rounds), "the sequential run gives other clusters");
const sizes = start.map((_, cluster) => result.membership.filter((own) => own === cluster).length);
console.log(`${points.length} points, ${result.rounds} rounds. Cluster sizes: ${sizes.join(" ")}`);
console.log("Every centre and every point's cluster equal the sequential run's.");
