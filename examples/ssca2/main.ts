// The first kernel of the SSCA#2 graph benchmark: from a list of edges to adjacency arrays.
import { isMainThread } from "node:worker_threads";
import { receive, share, type Token } from "tstm";
import { readArguments } from "../support/arguments.js";
import { runInTeam, startTeam } from "../support/team.js";
import { checkGraph } from "./check.js";
import { type Edges, generateEdges } from "./edges.js";
import { Graph } from "./graph.js";

interface Job {
  readonly token: Token<Graph>;
  readonly edges: Edges;
}

if (isMainThread) {
  const size = readArguments({ workers: 2, vertices: 131_072, clique: 12, seed: 1 });
  const edges = generateEdges(size.vertices, size.clique, size.seed);
  const graph = new Graph(size.vertices, edges.from.length, size.workers);
  await startTeam(import.meta.url, size.workers, { token: share(graph), edges } satisfies Job);
  checkGraph(graph, edges);
  console.log(`Each of the ${edges.from.length} edges is with its source, once, among ${size.vertices} vertices.`);
} else {
  runInTeam((worker, { token, edges }: Job) => receive(token).build(edges, worker));
}
