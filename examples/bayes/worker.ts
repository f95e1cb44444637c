import { receive, type Token } from "tstm";
import { runInTeam } from "../support/team.js";
import type { Network } from "./network.js";
// `receive` needs the classes themselves, and an import of types is dropped.
import "./network.js";
import type { Records } from "./records.js";

export interface Job {
  readonly network: Token<Network>;
  readonly records: Records;
}

runInTeam((_, { network, records }: Job) => receive(network).work(records));
