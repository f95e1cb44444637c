import assert from "node:assert/strict";
import { type Edges, WEIGHTS } from "./edges.js";
import type { Graph } from "./graph.js";

/** Each vertex must have exactly the edges that the list gives it, in room of its own. */
export function checkGraph(graph: Graph, { from, to, weight }: Edges): void {
  const [starts, degrees] = [graph.starts.slice(), graph.degrees.slice()];
  const [targets, weights] = [graph.targets.slice(), graph.weights.slice()];
  const listed = starts.map((): number[] => []);
  from.forEach((source, edge) => listed[source].push(to[edge] * WEIGHTS + weight[edge]));

  const isTaken = new Uint8Array(targets.length);
  listed.forEach((expected, vertex) => {
    assert.equal(degrees[vertex], expected.length, "a vertex has the wrong degree");
    for (let at = starts[vertex]; at < starts[vertex] + degrees[vertex]; at++) {
      assert.equal(isTaken[at]++, 0, "the edges of two vertices overlap");
      const match = expected.indexOf(targets[at] * WEIGHTS + weights[at]);
      assert.ok(match >= 0, "a vertex has an edge that is not in the list");
      expected[match] = -1;
    }
  });
}
