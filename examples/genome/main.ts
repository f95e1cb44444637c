// Puts a gene together from many short, overlapping reads.
import { isMainThread } from "node:worker_threads";
import { receive, root, share, type Token } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { range, shareOf } from "../support/numbers.js";
import { runInTeam, startTeam } from "../support/team.js";
import { checkChains } from "./check.js";
import { generateGene, generateReads, leastOverlap, SHORTEST_READ } from "./reads.js";
import { type Segment, Sequencer } from "./sequencer.js";

const size = readArguments({ workers: 2, gene: 65_536, read: 32, copies: 64, seed: 1 });
if (size.read < SHORTEST_READ || size.read > size.gene) refuse(`--read must be from ${SHORTEST_READ} to --gene.`);
const sequencer = root("sequencer", () => new Sequencer(size.read, leastOverlap(size.read), size.workers));

function makeGene(): string {
  try {
    return generateGene(size.gene, size.read, size.seed);
  } catch (error) {
    return refuse((error as Error).message);
  }
}

if (isMainThread) {
  const gene = makeGene();
  const reads = generateReads(gene, size.read, size.copies, size.seed);
  const shares = range(size.workers).map((worker) => reads.slice(...shareOf(reads.length, worker, size.workers)));
  const tokens = await startTeam<Token<Segment>[]>(import.meta.url, size.workers, shares);
  const heads = tokens.flat().map((token) => receive(token));
  const distinct = checkChains(heads, gene, reads);
  console.log(`${reads.length} reads, ${distinct} of them distinct, spell the gene of ${gene.length} bases.`);
} else {
  runInTeam((worker, shares: string[][]) => sequencer.sequence(shares[worker]).map((head) => share(head)));
}
