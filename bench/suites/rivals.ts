// tstm against the other ways to share state between threads.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gcc, stripped } from "../driver/builds.js";
import { Conversation, repository } from "../driver/processes.js";
import { type Entry, Skip, type Suite } from "../driver/suite.js";
import { againstBest, byThreads } from "../driver/tables.js";
import { enter, RATE, type Team, teamEntry, tstmTeam } from "../driver/teams.js";

export const rival = (module: string, variant?: string, chunk?: number): Team => ({
  build: stripped,
  file: `bench/rivals/${module}.js`,
  variant,
  chunk,
});

function needing(name: string, entry: Entry): Entry {
  if (existsSync(join(repository, "node_modules", name))) return entry;
  return { ...entry, start: () => Promise.reject(new Skip(`the package ${name} is not installed`)) };
}

function entriesOf(workload: string, threads: number): Entry[] {
  const team = (contender: string, given: Team): Entry => teamEntry(workload, contender, threads, given);
  const locks = (variant: string): Entry => team(variant, rival("locks", variant));
  const onlyIf = (applies: boolean, entry: Entry): Entry[] => (applies ? [entry] : []);
  const startGcc = async () => enter(new Conversation(await gcc.path("team"), [workload, String(threads)]));
  return [
    // The first is the one whose trial the others have to match.
    ...onlyIf(threads === 1, workload === "map" ? team("unsynchronized", rival("own-map")) : locks("unsynchronized")),
    team("tstm", tstmTeam(workload)),
    locks("mutex"),
    ...onlyIf(workload !== "bank", locks("readers-writer")),
    locks("fine-grained"),
    { workload, contender: "gcc-tm", threads, builds: [gcc], start: startGcc },
    needing(
      "multithreading",
      team("multithreading", rival("multithreading", workload === "bank" ? "Mutex" : "RwLock", 256)),
    ),
    needing("lmdb", team("lmdb", rival("lmdb"))),
    team("owner-batched", rival("owner", "batched", 4000)),
    team("owner-pipelined", rival("owner", "pipelined", 500)),
    ...onlyIf(workload === "map", team("owner", rival("owner", "one at a time", 32))),
    ...onlyIf(threads === 1, needing("effect", team("effect", rival("effect", undefined, 256)))),
  ];
}

export const isLock = (contender: string): boolean => ["mutex", "readers-writer", "fine-grained"].includes(contender);

export const rivals: Suite = {
  name: "rivals",
  unit: RATE,
  threads: [1, 2, 8],
  rounds: 5,
  milliseconds: 60,
  entries: (threads) => ["bank", "tree", "probes", "map"].flatMap((workload) => entriesOf(workload, threads)),
  tables: (figures) => [byThreads(figures, { showsAborts: false }), againstBest(figures, "tstm", "best lock", isLock)],
};
