// The locks of the `multithreading` package, around the same data as the hand-written ones, on the team's own workers.
import { availableParallelism } from "node:os";
import { setting } from "../team/contract.js";
import { loopOver } from "./loop.js";
import { chosen } from "./structures/chosen.js";
import { sharedWords } from "./structures/structure.js";

// The package needs this global, which Node 20 lacks.
if (!("navigator" in globalThis))
  Object.assign(globalThis, { navigator: { hardwareConcurrency: availableParallelism() } });
const { Mutex, RwLock } = await import("multithreading");

const { isUpdate, prepare, apply } = chosen;
const state = sharedWords("lock", 1).buffer as SharedArrayBuffer;
const lock = setting.variant === "RwLock" ? new RwLock(undefined, state) : new Mutex(undefined, state);

export const run = loopOver((ticket) => {
  const prepared = prepare(ticket);
  const guard =
    lock instanceof Mutex ? lock.blockingLock() : isUpdate(ticket) ? lock.blockingWrite() : lock.blockingRead();
  const result = apply(ticket, prepared);
  guard.dispose();
  return result;
});
export const { values } = chosen;
