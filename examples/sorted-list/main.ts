// Every operation walks the list from its head, so a change conflicts with all that have passed that place.
import { isMainThread } from "node:worker_threads";
import { root } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { scramble, shareOf } from "../support/numbers.js";
import { runInTeam, startTeam } from "../support/team.js";
import { checkList } from "./check.js";
import { fillList, SortedList, useList } from "./list.js";

const size = readArguments({ workers: 2, keys: 512, updates: 10, operations: 500_000, seed: 1 });
if (size.updates > 100) refuse("--updates is a percentage, so 100 at most.");
const list = root("list", () => new SortedList());

if (isMainThread) {
  const opening = fillList(list, size.keys);
  const accounts = await startTeam<number[]>(import.meta.url, size.workers);
  const length = checkList(list, [opening, ...accounts]);
  console.log(`After ${size.operations} operations the list is in order, and its ${length} keys are accounted for.`);
} else {
  runInTeam((worker) => {
    const [start, end] = shareOf(size.operations, worker, size.workers);
    return useList(list, size, end - start, scramble(size.seed) + worker);
  });
}
