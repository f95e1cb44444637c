import { TstmError } from "../errors.js";
import { environmentVariable } from "./host.js";

export interface HeapOptions {
  /** Address space to reserve; pages cost memory only once used. Also TSTM_HEAP_BYTES. Default: 1 GiB. */
  heapBytes?: number;
  /** Also TSTM_ENGINE. Default "norec", which is S-NOrec for code compiled with semantic primitives. */
  engine?: "norec" | "tl2" | "lsa" | "patient" | "2pl" | "rtc" | "rtc-fc" | "lock" | "adaptive";
}

const DEFAULT_HEAP_BYTES = 2 ** 30;
const MIN_HEAP_BYTES = 2 ** 16;
/** With the logs and tables, this stays inside a 32-bit memory. */
const MAX_HEAP_BYTES = 3 * 2 ** 30;

function refuse(message: string): never {
  throw new TstmError("BAD_CONFIGURATION", message);
}

/** Checks the options, with the environment's as their defaults, and returns the size of the heap. */
export function resolveHeapBytes(options: HeapOptions): number {
  if (typeof options !== "object" || options === null) refuse("configure() takes an object of options.");
  const unknown = Object.keys(options).find((key) => key !== "heapBytes" && key !== "engine");
  if (unknown !== undefined) refuse(`configure() has no option "${unknown}". It takes heapBytes and engine.`);

  const engine = options.engine ?? environmentVariable("TSTM_ENGINE") ?? "norec";
  if (engine !== "norec") refuse(`This version has no engine "${engine}" (engine, or TSTM_ENGINE). It has "norec".`);

  const given = options.heapBytes ?? environmentVariable("TSTM_HEAP_BYTES") ?? DEFAULT_HEAP_BYTES;
  const bytes = Number(given);
  if (!Number.isInteger(bytes) || bytes < MIN_HEAP_BYTES || bytes > MAX_HEAP_BYTES) {
    refuse(
      `heapBytes (or TSTM_HEAP_BYTES) is ${given}; it must be a whole number from ${MIN_HEAP_BYTES} to ${MAX_HEAP_BYTES}.`,
    );
  }
  return bytes;
}
