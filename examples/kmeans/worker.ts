// Assigns points to their nearest clusters, a chunk at a time and round after round.
import { receive, type Token } from "tstm";
import { runInTeam } from "../support/team.js";
import type { Model } from "./model.js";
// `receive` needs the classes themselves, and an import of types is dropped.
import "./model.js";
import type { Point } from "./points.js";
import { nearest } from "./sequential.js";

export interface Job {
  readonly token: Token<Model>;
  readonly chunks: readonly (readonly Point[])[];
}

/** For each chunk that the worker took in the last round, the cluster of each point. */
export type Memberships = Map<number, number[]>;

runInTeam((_, { token, chunks }: Job): Memberships => {
  const model = receive(token);
  const clusters = [...model.clusters];
  const memberships: Memberships = new Map();
  while (!model.settled) {
    const centres = model.centres();
    memberships.clear();
    for (let chunk; (chunk = model.nextChunk++) < chunks.length;) {
      const points = chunks[chunk];
      const chosen = points.map((point) => nearest(point, centres));
      // A loop of nothing but blocks, which the compiler can merge.
      for (let at = 0; at < points.length; at++) clusters[chosen[at]].add(points[at]);
      memberships.set(chunk, chosen);
    }
    model.finishRound();
  }
  return memberships;
});
