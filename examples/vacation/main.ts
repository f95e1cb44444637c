// Clients book cars, flights and rooms, cancel, and change the offers, all in one database.
import { isMainThread } from "node:worker_threads";
import { root } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { scramble, shareOf } from "../support/numbers.js";
import { runInTeam, startTeam } from "../support/team.js";
import { Agency } from "./agency.js";
import { checkAgency } from "./check.js";
import { type Ledger, serve, stock } from "./clients.js";

const size = readArguments({ workers: 2, relations: 8192, requests: 300_000, queries: 4, reserving: 90, seed: 1 });
if (size.reserving > 100) refuse("--reserving is a percentage, so 100 at most.");
const agency = root("agency", () => new Agency());

if (isMainThread) {
  const opening = stock(agency, size, size.seed);
  const ledgers = await startTeam<Ledger>(import.meta.url, size.workers);
  const bookings = checkAgency(agency, [opening, ...ledgers]);
  console.log(`After ${size.requests} requests, ${agency.customers.size} customers hold ${bookings} bookings.`);
  console.log("They reconcile with the offers, and with what the clients paid.");
} else {
  runInTeam((worker) => {
    const [start, end] = shareOf(size.requests, worker, size.workers);
    return serve(agency, size, end - start, scramble(size.seed) + worker);
  });
}
