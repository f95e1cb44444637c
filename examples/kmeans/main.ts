// Parallel k-means, checked against a sequential run. It clusters the file that it is given, or seeded points.
import assert from "node:assert/strict";
import { share } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { range } from "../support/numbers.js";
import { startTeam } from "../support/team.js";
import { Model } from "./model.js";
import { generatePoints, type Point, readPoints, roundForExactSums } from "./points.js";
import { type Clustering, clusterSequentially } from "./sequential.js";
import type { Job, Memberships } from "./worker.js";

/** How many points a worker takes at a time. */
const CHUNK = 128;

const { file, ...size } = readArguments(
  { workers: 4, clusters: 40, rounds: 500, points: 8192, dimensions: 32, seed: 1 },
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
  const chunks = range(Math.ceil(points.length / CHUNK)).map((chunk) =>
    points.slice(chunk * CHUNK, (chunk + 1) * CHUNK),
  );
  const job: Job = { token: share(model), chunks };
  const results = await startTeam<Memberships>(new URL("./worker.ts", import.meta.url), size.workers, job);
  const inOrder = results.flatMap((memberships) => [...memberships]).sort(([a], [b]) => a - b);
  return { centres: model.centres(), membership: inOrder.flatMap(([, chosen]) => chosen), rounds: model.rounds };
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
