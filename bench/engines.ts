// Three workloads on two threads, under each engine and option. A heap has one engine, so each gets a process.
import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Worker } from "node:worker_threads";
import { readArguments } from "../examples/support/arguments.js";
import { describeMachine, measureTeams, millions } from "./harness.js";

const WORKLOADS = ["transfers", "searches", "rows"];
const CHOICES = [
  ...["norec", "norec, priority", "tl2", "tl2, tick", "tl2, tag", "lsa", "patient", "patient, tick"],
  ...["2pl", "rtc", "rtc-fc", "lock", "adaptive"],
];
const VARIABLES: Record<string, string> = { priority: "TSTM_CONTENTION", tick: "TSTM_CLOCK", tag: "TSTM_ORECS" };
const { rounds, milliseconds } = readArguments({ rounds: 5, milliseconds: 200 });

const processes = CHOICES.map((choice) => {
  const settings = choice.split(", ").map((value) => [VARIABLES[value] ?? "TSTM_ENGINE", value]);
  const child = fork(fileURLToPath(new URL("engines/workloads.ts", import.meta.url)), [], {
    execArgv: ["--import", "tstm/register"],
    env: { ...process.env, ...Object.fromEntries(settings), CHOICE: choice },
  });
  return Object.assign(child, { postMessage: child.send });
});
const teams = processes.map((child) => [child as unknown as Worker]);
const results = await measureTeams(teams, rounds, milliseconds);
for (const child of processes) child.disconnect();

console.log(`Million blocks a second, 2 workers, median of ${rounds}\n${describeMachine()}\n`);
const rows = CHOICES.map((choice) => [
  choice,
  ...WORKLOADS.map((workload) => millions(results.get(`${workload}/${choice}`)!.median)),
]);
for (const cells of [["", ...WORKLOADS], Array(4).fill("---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
