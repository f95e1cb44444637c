// The engine that this thread's heap was founded with.
import { chooseSizeClasses } from "../heap/allocator.js";
import { ENGINE_INDEX } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { type EngineName, ENGINES } from "../heap/settings.js";
import { adaptive } from "./adaptive.js";
import type { Engine } from "./engine.js";
import { globalLock } from "./lock.js";
import { lsa } from "./lsa.js";
import { norec } from "./norec.js";
import { patient } from "./patient.js";
import { rtc, startServers } from "./rtc.js";
import { rtcWithFlatCombining } from "./rtc-fc.js";
import { IDLE, tx } from "./state.js";
import { tl2 } from "./tl2.js";
import { twoPhaseLocking } from "./two-phase-locking.js";

export const chosen = { engine: norec };

export function engineName(): EngineName {
  return ENGINES[heap.i32[ENGINE_INDEX]];
}

/** Once, when the thread joins its heap. */
export function chooseEngine(): void {
  const engines: Record<EngineName, Engine> = {
    norec,
    tl2,
    lsa,
    patient,
    "2pl": twoPhaseLocking,
    rtc,
    "rtc-fc": rtcWithFlatCombining,
    lock: globalLock,
    adaptive,
  };
  const engine = engines[engineName()];
  if (engine === rtc) startServers();
  chooseSizeClasses();
  if (engine === norec) return;
  chosen.engine = engine;
  tx.idleDepth = IDLE;
}
