import { parentPort } from "node:worker_threads";
import { meterAllocation } from "./allocation.js";
import { type Contender, type Round, seat, setting, type Tally } from "./contract.js";

/** A number of single operations, or as many chunks as fit before a time on the process's clock. */
export type Order = { readonly singles: number } | { readonly deadline: bigint };

export interface Work extends Tally {
  readonly operations: number;
  readonly bytes?: number;
}

const { run }: Contender = await import(setting.module);
const tally: Tally = { ticket: Math.imul(seat.index + 1, 0x9e3779b1), added: 0, seen: 0 };

async function runChunks(round: Round): Promise<number> {
  let operations = 0;
  do {
    const pending = run(tally, setting.chunk, round);
    if (pending) await pending;
    operations += setting.chunk;
  } while (performance.now() < round.end);
  return operations;
}

async function obey(order: Order): Promise<Work> {
  const start = performance.now();
  if ("singles" in order) {
    for (let done = 0; done < order.singles; done++) await run(tally, 1, { start, end: start });
    return { ...tally, operations: order.singles };
  }
  const round = { start, end: start + Number(order.deadline - process.hrtime.bigint()) / 1e6 };
  const readMeter = setting.metersAllocation ? meterAllocation() : undefined;
  const operations = await runChunks(round);
  return { bytes: readMeter?.(), operations, ...tally };
}

parentPort!.on("message", async (order: Order) => parentPort!.postMessage(await obey(order)));
parentPort!.postMessage("ready");
