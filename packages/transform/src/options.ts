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
