import { TstmError } from "../errors.js";
import { environmentVariable } from "./host.js";

// A heap records each choice as its position in these lists. The first is the default.
export const ENGINES = ["norec", "tl2", "lsa", "patient", "2pl", "rtc", "rtc-fc", "lock", "adaptive"] as const;
export const CLOCKS = ["counter", "tick"] as const;
export const ORECS = ["table", "tag"] as const;
export const CONTENTION_MANAGERS = ["backoff", "priority"] as const;

export type EngineName = (typeof ENGINES)[number];

export interface HeapOptions {
  /** Address space to reserve; pages cost memory only once used. Also TSTM_HEAP_BYTES. Default: 1 GiB. */
  heapBytes?: number;
  /** Also TSTM_ENGINE. Default "norec", which is S-NOrec for code compiled with semantic primitives. */
  engine?: EngineName;
  /** For tl2, lsa and patient: a shared counter (the default), or the process's monotonic clock. Also TSTM_CLOCK. */
  clock?: (typeof CLOCKS)[number];
  /** For tl2, lsa and patient: versions in a table (the default), or in small objects' own cache lines. Also TSTM_ORECS. */
  orecs?: (typeof ORECS)[number];
  /** What a block does after losing a conflict. Default "backoff". Also TSTM_CONTENTION. */
  contention?: (typeof CONTENTION_MANAGERS)[number];
}

export type Settings = Required<HeapOptions>;

const OPTIONS = ["heapBytes", "engine", "clock", "orecs", "contention"];
const DEFAULT_HEAP_BYTES = 2 ** 30;
const MIN_HEAP_BYTES = 2 ** 16;
/** With the logs and tables, this stays inside a 32-bit memory. */
const MAX_HEAP_BYTES = 3 * 2 ** 30;

export function refuse(message: string): never {
  throw new TstmError("BAD_CONFIGURATION", message);
}

/** Checks the options, with the environment's as their defaults. */
export function resolveSettings(options: HeapOptions): Settings {
  if (typeof options !== "object" || options === null) refuse("configure() takes an object of options.");
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) refuse(`configure() has no option "${unknown}". It takes ${OPTIONS.join(", ")}.`);

  const engine = choose(options, "engine", ENGINES);
  const hasTimestamps = engine === "tl2" || engine === "lsa" || engine === "patient";
  const forTimestamps = <T extends string>(name: "clock" | "orecs", choices: readonly T[]): T => {
    const choice = choose(options, name, choices);
    if (hasTimestamps || options[name] === undefined || choice === choices[0])
      return hasTimestamps ? choice : choices[0];
    return refuse(`${name}: "${choice}" is for the engines tl2, lsa and patient, and the engine is ${engine}.`);
  };
  const orecs = forTimestamps("orecs", ORECS);
  return {
    engine,
    orecs,
    clock: forTimestamps("clock", CLOCKS),
    contention: choose(options, "contention", CONTENTION_MANAGERS),
    // Tagged objects have pages of their own, so either kind may need all the room.
    heapBytes: heapBytesOf(options, orecs === "tag" ? MAX_HEAP_BYTES / 2 : MAX_HEAP_BYTES),
  };
}

function choose<T extends string>(options: HeapOptions, name: keyof HeapOptions, choices: readonly T[]): T {
  const variable = `TSTM_${name.toUpperCase()}`;
  const given = (options[name] ?? environmentVariable(variable) ?? choices[0]) as T;
  if (choices.includes(given)) return given;
  return refuse(`${name} (or ${variable}) is "${String(given)}"; it must be one of ${choices.join(", ")}.`);
}

function heapBytesOf(options: HeapOptions, most: number): number {
  const given = options.heapBytes ?? environmentVariable("TSTM_HEAP_BYTES") ?? DEFAULT_HEAP_BYTES;
  const bytes = Number(given);
  if (Number.isInteger(bytes) && bytes >= MIN_HEAP_BYTES && bytes <= most) return bytes;
  return refuse(
    `heapBytes (or TSTM_HEAP_BYTES) is ${given}; it must be a whole number from ${MIN_HEAP_BYTES} to ${most}.`,
  );
}
