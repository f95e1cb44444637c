// Runs each program on one thread, spoils its result in one way at a time, and prints what its verifier says.
import { atomic } from "tstm";
import { checkMesh } from "../../../examples/clomp/check.js";
import { Mesh } from "../../../examples/clomp/mesh.js";
import { generateWiring } from "../../../examples/clomp/wiring.js";
import { checkChains } from "../../../examples/genome/check.js";
import { generateGene, generateReads } from "../../../examples/genome/reads.js";
import { Sequencer } from "../../../examples/genome/sequencer.js";
import { checkFindings } from "../../../examples/intruder/check.js";
import { Detector } from "../../../examples/intruder/detector.js";
import { generateTraffic } from "../../../examples/intruder/traffic.js";
import { checkList } from "../../../examples/sorted-list/check.js";
import { fillList, SortedList } from "../../../examples/sorted-list/list.js";
import { checkGraph } from "../../../examples/ssca2/check.js";
import { generateEdges } from "../../../examples/ssca2/edges.js";
import { Graph } from "../../../examples/ssca2/graph.js";
import { Agency } from "../../../examples/vacation/agency.js";
import { checkAgency } from "../../../examples/vacation/check.js";
import { serve, stock } from "../../../examples/vacation/clients.js";

interface Run {
  check(): unknown;
  spoilers: Record<string, () => unknown>;
}

function vacation(): Run {
  const [agency, workload] = [new Agency(), { relations: 16, queries: 4, reserving: 80 }];
  const ledgers = [stock(agency, workload, 1), serve(agency, workload, 200, 2)];
  const [[id, customer]] = agency.customers;
  const { offer } = customer.latest!;
  const spoilers = {
    "a lost decrement": () => offer.vacant++,
    "an unpaid refund": () => agency.cancel(id),
    "unrecorded places": () => agency.update([{ kind: 0, id: 99, places: 1, price: 50 }]),
  };
  return { check: () => checkAgency(agency, ledgers), spoilers };
}

function ssca2(): Run {
  const edges = generateEdges(32, 4, 1);
  const graph = new Graph(32, edges.from.length, 1);
  graph.build(edges, 0);
  const spoilers = {
    "a lost count": () => graph.degrees[3]--,
    "a changed weight": () => (graph.weights[5] ^= 1),
    "shared room": () => (graph.starts[1] = graph.starts[0]),
  };
  return { check: () => checkGraph(graph, edges), spoilers };
}

function genome(): Run {
  const gene = generateGene(200, 24, 1);
  const reads = generateReads(gene, 24, 2, 1);
  const heads = new Sequencer(24, 12, 1).sequence(reads);
  const second = heads[0].next!;
  const spoilers = {
    "a wrong overlap": () => second.overlap--,
    "a skipped segment": () => (heads[0].next = second.next),
    "a loop": () => (second.next = heads[0]),
  };
  return { check: () => checkChains(heads, gene, reads), spoilers };
}

function intruder(): Run {
  const [detector, traffic] = [new Detector(), generateTraffic({ flows: 20, packets: 4, attacks: 50 }, 1)];
  detector.send(traffic.pieces);
  const findings = detector.watch();
  const spoilers = {
    "a missed attack": () => findings.attacks.pop(),
    "a false alarm": () => findings.attacks.push(20),
    "a garbled message": () => (findings.messages[0][1] += "x"),
    "a lost message": () => findings.messages.pop(),
  };
  return { check: () => checkFindings(detector, [findings], traffic), spoilers };
}

function clomp(): Run {
  const wiring = generateWiring({ parts: 2, zones: 4, scatter: 2, crossing: 50 }, 1);
  const mesh = new Mesh(wiring);
  mesh.scatter(0, wiring.length, 0);
  return { check: () => checkMesh(mesh, wiring, 1), spoilers: { "a round twice": () => mesh.scatter(0, 1, 0) } };
}

function sortedList(): Run {
  const list = new SortedList();
  const account = fillList(list, 8);
  const first = list.head.next!;
  const spoilers = {
    "a lost link": () => atomic(() => (list.head.next = first.next)),
    "a loop": () => (first.next!.next = first),
  };
  return { check: () => checkList(list, [account]), spoilers };
}

const verdicts: Record<string, string> = {};
for (const start of [vacation, ssca2, genome, intruder, clomp, sortedList]) {
  for (const name of Object.keys(start().spoilers)) {
    const { check, spoilers } = start();
    check();
    spoilers[name]();
    try {
      check();
    } catch (error) {
      verdicts[`${start.name}: ${name}`] = (error as Error).message.split("\n")[0];
    }
  }
}
console.log(JSON.stringify(verdicts));
