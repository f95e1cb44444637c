// After CLOMP-TM, which imitates a physics code: the zones of a mesh deposit values into one another.
import { isMainThread } from "node:worker_threads";
import { receive, share, type Token } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { shareOf } from "../support/numbers.js";
import { runInTeam, startTeam } from "../support/team.js";
import { checkMesh } from "./check.js";
import { Mesh } from "./mesh.js";
import { generateWiring } from "./wiring.js";

const size = readArguments({ workers: 2, parts: 64, zones: 100, scatter: 4, crossing: 0, rounds: 300, seed: 1 });
if (size.crossing > 100) refuse("--crossing is a percentage, so 100 at most.");

if (isMainThread) {
  const wiring = generateWiring(size, size.seed);
  const mesh = new Mesh(wiring);
  await startTeam(import.meta.url, size.workers, share(mesh));
  checkMesh(mesh, wiring, size.rounds);
  console.log(`${wiring.length * size.scatter * size.rounds} deposits, and every zone holds the exact sum.`);
} else {
  runInTeam((worker, token: Token<Mesh>) => {
    const mesh = receive(token);
    const [start, end] = shareOf(size.parts, worker, size.workers);
    for (let round = 0; round < size.rounds; round++) mesh.scatter(start * size.zones, end * size.zones, round);
  });
}
