// Learns the structure of a Bayesian network from records. Choosing and making each change is one long transaction.
import { share } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { startTeam } from "../support/team.js";
import { Network } from "./network.js";
import { generateRecords } from "./records.js";
import { verifyNetwork } from "./verify.js";
import type { Job } from "./worker.js";

const FEWEST_RECORDS = 12_000;

const size = readArguments({ workers: 2, variables: 48, records: 16_000, seed: 1 });
if (size.variables < 2) refuse("a dependency needs at least 2 variables.");
if (size.records < FEWEST_RECORDS) refuse(`it takes at least ${FEWEST_RECORDS} records to show the dependencies.`);

const { records, planted } = generateRecords(size.variables, size.records, size.seed);
const network = new Network(records);
const job: Job = { network: share(network), records };
await startTeam(new URL("./worker.ts", import.meta.url), size.workers, job);

const learned = network.parents();
const { emptyScore, plantedEdges, foundEdges } = verifyNetwork(records, planted, learned, network.score);
console.log(`${network.turns} turns raised the score from ${emptyScore.toFixed(0)} to ${network.score.toFixed(0)}.`);
console.log(
  `The network is acyclic, and its ${learned.flat().length} edges hold ${foundEdges} of the ${plantedEdges} planted.`,
);
