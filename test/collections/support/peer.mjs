// A worker that runs the functions it is sent, one at a time. See threads.ts.
import { workerData } from "node:worker_threads";
import * as tstm from "tstm";
import * as abi from "tstm/abi";

const { port, progress } = workerData;
const runtime = { ...tstm, atomic: abi.TM_ATOMIC, orElse: abi.TM_OR_ELSE };

port.on("message", ({ source, inputs }) => {
  try {
    const values = inputs.map((input) => ("token" in input ? tstm.receive(input.token) : input.value));
    port.postMessage({ result: new Function(`return ${source}`)()(runtime, ...values) });
  } catch (error) {
    port.postMessage({ error });
  }
  Atomics.add(progress, 0, 1);
  Atomics.notify(progress, 0);
});
