// Runs `bank` or `hash-table` on one thread, for a profile.
import { seededRandom } from "../../examples/support/numbers.js";
import * as bank from "./bank.js";
import * as hashTable from "./hash-table.js";

const [{ transact }, transactions] = process.argv[2] === "bank" ? [bank, 20_000] : [hashTable, 1000];
const random = seededRandom(1);
for (let done = 0; done < transactions; done++) transact(random);
