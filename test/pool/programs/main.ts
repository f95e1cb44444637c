// Prints, as JSON, the result of the scenario that the first argument names.
import { Piscina } from "piscina";
import { atomicAsync, configure, type HeapOptions, receive, retry, share, type Token } from "tstm";
import { namedTally, Tally } from "./tally.js";

const THREADS = 3;

function startPool(): Piscina {
  const filename = new URL("./tasks.ts", import.meta.url).href;
  return new Piscina({ filename, minThreads: THREADS, maxThreads: THREADS });
}

function runAll<Result>(pool: Piscina, name: string, tasks: unknown[]): Promise<Result[]> {
  return Promise.all(tasks.map((task) => pool.run(task, { name })));
}

const scenarios: Record<string, () => Promise<unknown>> = {
  /** The pool starts before this thread has touched the heap. */
  async inherited() {
    const pool = startPool();
    const threads = await runAll<number>(pool, "meet", Array(THREADS).fill(THREADS));
    await runAll(pool, "addToNamed", Array(30).fill(null));
    await pool.destroy();
    const count = namedTally().count;
    await runAll(startPool(), "addToNamed", [null]);
    return { threads: new Set(threads).size, count, afterSecondPool: namedTally().count };
  },

  async aborted() {
    configure({ engine: process.argv[3] as HeapOptions["engine"] });
    const pool = startPool();
    const [signal, controller] = [new Int32Array(new SharedArrayBuffer(4)), new AbortController()];
    const task = pool.run(signal, { name: "holdForEver", signal: controller.signal });
    while (Atomics.load(signal, 0) === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    const others = runAll(pool, "addToNamed", [null, null]);
    controller.abort();
    const failure = await task.catch((error: Error) => error.name);
    await others;
    return { failure, count: namedTally().count };
  },

  async tokens() {
    const pool = startPool();
    const made = await runAll<Token<Tally>>(pool, "makeTally", ["made by a task"]);
    const tallies = [new Tally("made here"), receive(made[0])];
    await runAll(
      pool,
      "addToToken",
      Array.from({ length: 30 }, (_, task) => share(tallies[task % 3 === 0 ? 0 : 1])),
    );
    const failure = await runAll(pool, "failInBlock", made).catch((error: Error) => error.message);

    const waiting = runAll(pool, "awaitRelease", [share(tallies[0])]);
    await atomicAsync(() => tallies[0].count > 10_000 || retry());
    tallies[0].isReleased = true;
    return { released: await waiting, failure, counts: tallies.map(({ name, count }) => [name, count]) };
  },
};

console.log(JSON.stringify(await scenarios[process.argv[2]]()));
