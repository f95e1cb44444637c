// What tstm uses besides time: the JavaScript heap while it works, and the processor while it waits.
import type { Suite } from "../driver/suite.js";
import { type Team, teamEntry, tstmTeam } from "../driver/teams.js";
import { rival } from "./rivals.js";

/** The chunk is long, since each look at the clock allocates a number. */
const metered = (team: Team): Team => ({
  ...team,
  chunk: 1 << 16,
  metersAllocation: true,
  sampleOf: ({ bytes, operations, commits = operations, aborts = 0 }) => ({
    value: bytes! / commits,
    counts: { bytes: bytes!, operations, commits, aborts },
  }),
});

export const allocation: Suite = {
  name: "allocation",
  unit: "bytes of JavaScript heap for each commit",
  threads: [1, 2],
  rounds: 5,
  milliseconds: 100,
  entries: (threads) => [
    teamEntry("bank", "tstm", threads, metered(tstmTeam("bank"))),
    teamEntry("bank", "tstm-uncoalesced", threads, metered(tstmTeam("bank", "--coalesce", "off"))),
    ...(threads === 1 ? [teamEntry("bank", "one-object-each", threads, metered(rival("allocating")))] : []),
  ],
};

export const waiting: Suite = {
  name: "waiting",
  unit: "milliseconds of processor time a second",
  threads: [4],
  rounds: 3,
  milliseconds: 500,
  entries: (threads) =>
    ["retry", "Atomics.wait"].map((variant) =>
      teamEntry("sleepers", variant, threads, {
        ...tstmTeam("sleepers"),
        variant,
        skipsTrial: true,
        sampleOf: ({ processorMilliseconds, milliseconds }) => ({
          value: (1000 * processorMilliseconds!) / milliseconds,
        }),
      }),
    ),
};
