import { resolve } from "node:path";
import type { Profile } from "./profile/format.js";

/** How one option is written in tsconfig.json and on the command line. */
export interface OptionDefinition<T> {
  readonly default: T;
  /** Completes "must be ...". */
  readonly expected: string;
  accepts(value: unknown): value is T;
  /** In commander's notation; its name is the option's. Absent when only tsconfig.json can set the option. */
  readonly flag?: { readonly usage: string; readonly description: string; parse?(text: string): unknown };
}

const define = <T>(definition: OptionDefinition<T>): OptionDefinition<T> => definition;

/** One of the limits by which a profile picks what to merge. */
function threshold(usage: string, initial: number, meaning: string, most: number = Infinity): OptionDefinition<number> {
  return {
    default: initial,
    expected: most === Infinity ? "a number, 0 or more" : `a number from 0 to ${most}`,
    accepts: (value): value is number => Number.isFinite(value) && (value as number) >= 0 && (value as number) <= most,
    flag: {
      usage,
      description: `for profile: ${meaning} (default: ${initial})`,
      parse: (text) => (text.trim() === "" ? NaN : Number(text)),
    },
  };
}

/** The compiler's options. An entry here reaches tsconfig.json, the flags, `--help` and the cache's key. */
export const optionDefinitions = {
  /** Lift comparisons and increments into semantic primitives. */
  semantic: define<boolean>({
    default: true,
    expected: "true or false",
    accepts: (value) => typeof value === "boolean",
    flag: { usage: "--no-semantic", description: "compile comparisons and increments as plain reads and writes" },
  }),
  /** Merge the blocks of a loop's turns, and adjacent blocks, into fewer transactions. */
  coalesce: define<"off" | "static" | "profile" | "dynamic">({
    default: "dynamic",
    expected: "off, static, profile or dynamic",
    accepts: (value) => value === "off" || value === "static" || value === "profile" || value === "dynamic",
    flag: {
      usage: "--coalesce <mode>",
      description: "merge transactions: off, static, profile or dynamic (the default)",
    },
  }),
  /** How many turns of a loop share a transaction, unless that is chosen as the loop runs. */
  factor: define<number>({
    default: 2,
    expected: "a whole number from 2 to 16",
    accepts: (value): value is number => Number.isInteger(value) && (value as number) >= 2 && (value as number) <= 16,
    flag: {
      usage: "--factor <n>",
      description: "turns of a loop to merge, 2 to 16, for static and profile",
      parse: Number,
    },
  }),
  /** What `tstm profile` writes and `--coalesce profile` reads. */
  profile: define<string>({
    default: "tstm.profile.json",
    expected: "the name of a .json file",
    accepts: (value): value is string => typeof value === "string" && value.endsWith(".json"),
    flag: {
      usage: "--profile <file>",
      description: "the profile to write or to merge by (default: tstm.profile.json)",
      parse: (text) => resolve(text),
    },
  }),
  maxLength: threshold("--max-length <n>", 10, "a small block's time, in begins and commits"),
  maxReads: threshold("--max-reads <n>", 32, "a small block's read set"),
  maxWrites: threshold("--max-writes <n>", 8, "a small block's write set"),
  minShare: threshold("--min-share <percent>", 10, "frequent blocks' share of the run", 100),
  minTransition: threshold("--min-transition <percent>", 80, "how often close blocks follow each other", 100),
  maxDistance: threshold("--max-distance <n>", 4, "the time between close blocks, in begins and commits"),
  /** Compile the exports to run in other programs' blocks. "auto": if the project emits declarations for others to use. */
  library: define<boolean | "auto">({
    default: "auto",
    expected: 'true, false or "auto"',
    accepts: (value) => typeof value === "boolean" || value === "auto",
  }),
  /** Callees to trust in blocks: a package ("lodash"), one export ("lodash#clamp") or a call as written ("log.debug"). */
  transactionSafe: define<readonly string[]>({
    default: [],
    expected: "a list of strings",
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
  }),
};

/** The compiler's options, the same in every host. */
export type CompilerOptions = {
  readonly [Name in keyof typeof optionDefinitions]: (typeof optionDefinitions)[Name]["default"];
} & {
  /** Set by `tstm profile`: blocks report to "tstm/profile". */
  readonly profiling?: boolean;
  /** Under `--coalesce profile`, the content of `profile`. */
  readonly recorded?: Profile;
};

/** What the command line sets, over tsconfig.json. */
export type Flags = Partial<CompilerOptions>;

export const defaultOptions = Object.fromEntries(
  Object.entries(optionDefinitions).map(([name, definition]) => [name, definition.default]),
) as unknown as CompilerOptions;
