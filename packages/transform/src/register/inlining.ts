import { setFlagsFromString } from "node:v8";

/** V8's own limits are 920 and 4600 bytes of bytecode, which four or five barriers use up. */
const BUDGETS = { "--max-inlined-bytecode-size-cumulative": 4000, "--max-inlined-bytecode-size-absolute": 8000 };

/** Lets the optimizer inline all of a block's barriers, in every thread. A value on node's command line stands. */
export function raiseInliningBudget(): void {
  for (const [flag, bytes] of Object.entries(BUDGETS)) {
    const isGiven = process.execArgv.some((argument) => argument.replaceAll("_", "-").startsWith(flag));
    if (!isGiven) setFlagsFromString(`${flag}=${bytes}`);
  }
}
