// Workers that sleep through each round: in `retry`, or for comparison in a bare `Atomics.wait`.
import { atomic, retry, root, SharedArray, type TstmError } from "tstm";
import { type Round, setting, type Tally } from "../team/contract.js";

const bell = root("bell", () => SharedArray.from([0]));
const futex = new Int32Array(new SharedArrayBuffer(4));

export function run(_tally: Tally, _count: number, { end }: Round): void {
  const timeout = Math.max(end - performance.now(), 0) + 1;
  if (setting.variant === "Atomics.wait") return void Atomics.wait(futex, 0, 0, timeout);
  try {
    atomic(() => bell[0] || retry(), { timeout });
  } catch (error) {
    if ((error as TstmError).code !== "TIMEOUT") throw error;
  }
}

export const values = (): number[] => [...bell];
