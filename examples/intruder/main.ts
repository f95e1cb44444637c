// Finds attacks in network traffic: workers capture packets, put each flow's together, and search it for signatures.
import { isMainThread } from "node:worker_threads";
import { root } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { runInTeam, startTeam } from "../support/team.js";
import { checkFindings } from "./check.js";
import { Detector, type Findings } from "./detector.js";
import { generateTraffic } from "./traffic.js";

const detector = root("detector", () => new Detector());

if (isMainThread) {
  const size = readArguments({ workers: 2, flows: 16_384, packets: 16, attacks: 10, seed: 1 });
  if (size.attacks > 100) refuse("--attacks is a percentage, so 100 at most.");
  const traffic = generateTraffic(size, size.seed);
  detector.send(traffic.pieces);
  checkFindings(detector, await startTeam<Findings>(import.meta.url, size.workers), traffic);
  console.log(`${traffic.pieces.length} packets made ${size.flows} messages.`);
  console.log(`The ${traffic.attacks.length} planted attacks were found, and no others.`);
} else {
  runInTeam(() => detector.watch());
}
