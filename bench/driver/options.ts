import { Argument, Command, InvalidArgumentError } from "commander";
import { Refusal } from "./results.js";
import type { Entry, Suite } from "./suite.js";
import { distinct } from "./tables.js";

export interface Options {
  readonly suites: readonly string[];
  readonly workload?: readonly string[];
  readonly contender?: readonly string[];
  readonly threads?: readonly number[];
  readonly rounds?: number;
  readonly milliseconds?: number;
  readonly warmUp: number;
  readonly json?: string;
  readonly list?: boolean;
  readonly prepare?: boolean;
}

/** The entries of one workload, which take turns. */
export interface Heat {
  readonly suite: Suite;
  readonly workload: string;
  readonly entries: readonly Entry[];
}

function wholeNumber(text: string, most = 3_600_000): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It takes a whole number from 1 to ${most}.`);
}

export function readOptions(args: readonly string[], suites: readonly Suite[]): Options {
  const command = new Command("npm run bench --")
    .description("Runs contenders in turn, and prints medians. Progress goes to standard error.")
    .addArgument(new Argument("[suites...]", "default: all that are timed").choices(suites.map(({ name }) => name)))
    .option("--workload <names...>", "only these workloads")
    .option("--contender <names...>", "only these contenders")
    .option("--threads <counts...>", "in place of each suite's own", (text, counts: number[] = []) => [
      ...counts,
      wholeNumber(text, 256),
    ])
    .option("--rounds <count>", "in place of each suite's own", (text) => wholeNumber(text))
    .option("--milliseconds <length>", "of a round, in place of each suite's own", (text) => wholeNumber(text))
    .option("--warm-up <milliseconds>", "on one thread; more threads get longer", (text) => wholeNumber(text), 800)
    .option("--json <file>", "put the figures in this file, and keep its others")
    .option("--list", "print what would run")
    .option("--prepare", "only compile, so that the next run starts at once")
    .parse(args, { from: "user" });
  return { ...command.opts<Omit<Options, "suites">>(), suites: command.args };
}

export function choose(suites: readonly Suite[], options: Options): Heat[] {
  const named = suites.filter(({ name, isCounted }) =>
    options.suites.length > 0 ? options.suites.includes(name) : !isCounted,
  );
  let pool = named.flatMap((suite) =>
    distinct(options.threads ?? suite.threads).flatMap((threads) =>
      suite.entries(threads).map((entry) => ({ suite, entry })),
    ),
  );
  if (options.suites.length === 0 && !options.workload && !options.contender && !options.threads)
    pool = pool.filter(({ suite, entry }) => !suite.isExtra?.(entry));
  for (const kind of ["workload", "contender"] as const) {
    const [wanted, known] = [options[kind], distinct(pool.map(({ entry }) => entry[kind]))];
    const unknown = wanted?.find((name) => !known.includes(name));
    if (unknown !== undefined) throw new Refusal(`there is no ${kind} "${unknown}" here, only ${known.join(", ")}`);
    if (wanted) pool = pool.filter(({ entry }) => wanted.includes(entry[kind]));
  }
  return named.flatMap((suite) => {
    const own = pool.flatMap((item) => (item.suite === suite ? item.entry : []));
    const entriesOf = (workload: string): Entry[] => own.filter((entry) => entry.workload === workload);
    return distinct(own.map(({ workload }) => workload)).map((workload) => ({
      suite,
      workload,
      entries: entriesOf(workload),
    }));
  });
}
