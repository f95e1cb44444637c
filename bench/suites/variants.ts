// tstm against itself: its engines, lifting on and off, and the coalescing modes.
import type { Suite } from "../driver/suite.js";
import { againstBest, byThreads } from "../driver/tables.js";
import { RATE, type Team, teamEntry, tstmTeam } from "../driver/teams.js";

const VARIABLES: Record<string, string> = { priority: "TSTM_CONTENTION", tick: "TSTM_CLOCK", tag: "TSTM_ORECS" };

/** `choice` is an engine, and any options after a plus. */
function onEngine(choice: string, team: Team): Team {
  return {
    ...team,
    env: Object.fromEntries(choice.split("+").map((value) => [VARIABLES[value] ?? "TSTM_ENGINE", value])),
  };
}

const ENGINES = ["norec", "tl2", "lsa", "patient", "2pl", "rtc", "rtc-fc", "lock", "adaptive"];
/** These are about threads that meet, and run on two only. */
const OPTIONS = ["norec+priority", "tl2+tick", "tl2+tag", "patient+tick"];

export const engines: Suite = {
  name: "engines",
  unit: RATE,
  threads: [1, 2, 8],
  rounds: 5,
  milliseconds: 40,
  isExtra: ({ workload, threads }) => threads !== 2 && workload !== "bank",
  entries: (threads) =>
    ["bank", "tree", "rows"].flatMap((workload) =>
      [...ENGINES, ...(threads === 2 ? OPTIONS : [])].map((choice) =>
        teamEntry(workload, choice, threads, onEngine(choice, tstmTeam(workload))),
      ),
    ),
};

export const lifting: Suite = {
  name: "lifting",
  unit: RATE,
  threads: [1, 2, 8],
  rounds: 5,
  milliseconds: 50,
  entries: (threads) =>
    ["bank", "probes"].flatMap((workload) =>
      ["norec", "tl2"].flatMap((engine) => [
        teamEntry(workload, `${engine}-lifted`, threads, onEngine(engine, tstmTeam(workload))),
        teamEntry(workload, `${engine}-plain`, threads, onEngine(engine, tstmTeam(workload, "--no-semantic"))),
      ]),
    ),
};

const MODES: Record<string, string[]> = {
  off: ["--coalesce", "off"],
  ...Object.fromEntries(
    ["2", "4", "8", "16"].map((factor) => [`static-${factor}`, ["--coalesce", "static", "--factor", factor]]),
  ),
  "profile-8": ["--coalesce", "profile", "--factor", "8"],
  dynamic: [],
};

export const coalescing: Suite = {
  name: "coalescing",
  unit: RATE,
  threads: [1, 2, 8],
  rounds: 15,
  milliseconds: 80,
  isExtra: ({ workload, threads }) => threads === 8 && workload !== "phased-table",
  entries: (threads) =>
    ["interest", "phased-table", "red-black-tree"].flatMap((workload) =>
      Object.entries(MODES).map(([mode, flags]) => teamEntry(workload, mode, threads, tstmTeam(workload, ...flags))),
    ),
  tables: (figures) => [
    byThreads(figures),
    againstBest(figures, "dynamic", "best static", (mode) => mode.startsWith("static")),
  ],
};
