import { type Contender, setting } from "../team/contract.js";
import * as rules from "../team/rules.js";

const { next } = rules.random;
const { isUpdate }: { isUpdate(ticket: number): boolean } =
  rules[setting.workload as "bank" | "tree" | "probes" | "map"];

/** A process makes one such loop, so V8 inlines `operate` into it. */
export function loopOver(operate: (ticket: number) => number): Contender["run"] {
  return (tally, count) => {
    let { ticket, added, seen } = tally;
    for (let done = 0; done < count; done++) {
      ticket = next(ticket);
      const result = operate(ticket);
      if (isUpdate(ticket)) added += result;
      else seen += result;
    }
    Object.assign(tally, { ticket, added, seen });
  };
}
