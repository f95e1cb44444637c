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
};

/** What the command line sets, over tsconfig.json. */
export type Flags = Partial<CompilerOptions>;

export const defaultOptions = Object.fromEntries(
  Object.entries(optionDefinitions).map(([name, definition]) => [name, definition.default]),
) as CompilerOptions;
