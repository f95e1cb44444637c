// Assigns one share of the points to their nearest clusters, round after round.
import { receive, type Token } from "tstm";
import { runAsWorker } from "../support/workers.js";
import type { Model } from "./model.js";
// `receive` needs the classes themselves, and an import of types is dropped.
import "./model.js";
import type { Point } from "./points.js";
import { nearest } from "./sequential.js";

export interface Job {
  readonly token: Token<Model>;
  readonly shares: readonly (readonly Point[])[];
}

runAsWorker((worker: number, { token, shares }: Job): number[] => {
  const model = receive(token);
  const membership: number[] = [];
  while (!model.settled) {
    const centres = model.centres();
    for (const [index, point] of shares[worker].entries()) {
      membership[index] = nearest(point, centres);
      model.clusters[membership[index]].add(point);
    }
    model.finishRound();
  }
  return membership;
});
