// What the tests run on a page's main thread. Each scenario gets a fresh page, and so a fresh heap.
import {
  atomic,
  atomicAsync,
  configure,
  type HeapOptions,
  receive,
  retry,
  share,
  SharedMap,
  SharedQueue,
  stats,
} from "tstm";
import { Bank, namedBank } from "./bank.js";
import { failureOf } from "./failure.js";
import { startJob } from "./jobs.js";

const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

async function terminate(job: { started: Promise<void>; worker: Worker }): Promise<void> {
  await job.started;
  // The page has to have seen the worker's Web Lock, and to have asked for it.
  while ((await navigator.locks.query()).pending!.length === 0) await nextTask();
  job.worker.terminate();
}

const scenarios = {
  /** Transfers and audits beside two workers, until the threads have run into each other. */
  async contend() {
    const bank = new Bank();
    const jobs = [startJob("transferWhileOpen", share(bank)), startJob("transferWhileOpen", share(bank))];
    await Promise.all(jobs.map((job) => job.started));
    const totals = new Set<number>();
    let turns = 0;
    while (turns < 20_000 || stats().aborts === 0) {
      bank.transfer(turns++);
      totals.add(bank.total());
    }
    for (let block = 0; block < 100; block++) {
      atomic(
        () => {
          // An attribute is not undone, so a second run of a block would show.
          document.body.dataset.runs = String(Number(document.body.dataset.runs ?? 0) + 1);
          bank.transfer(turns++);
          totals.add(bank.total());
        },
        { mode: "irrevocable" },
      );
    }
    bank.isOpen = false;
    for (const job of jobs) turns += await job.result;
    return {
      totals: [...totals],
      lostTransfers: turns - bank.transfers,
      irrevocableRuns: Number(document.body.dataset.runs),
    };
  },

  async writeDuringIrrevocableBlock(mode: "normal" | "irrevocable") {
    const bank = new Bank();
    const pageIsWriting = new Int32Array(new SharedArrayBuffer(4));
    const job = startJob("signSlowly", share(bank), pageIsWriting);
    await job.started;
    Atomics.store(pageIsWriting, 0, 1);
    Atomics.notify(pageIsWriting, 0);
    atomic(() => (bank.notice += "page"), { mode });
    await job.result;
    return bank.notice;
  },

  /** Each write waits a moment for the worker that has priority. The clock leaps a minute from one to the next. */
  async writeBesideLosingWorker() {
    const bank = new Bank();
    const turns = new Int32Array(new SharedArrayBuffer(4));
    const now = performance.now.bind(performance);
    performance.now = () => now() + 60_000 * turns[0];
    const { worker, result } = startJob("loseAgainAndAgain", share(bank), turns);
    const failures: unknown[] = [];
    worker.addEventListener("message", async ({ data }) => {
      if (data !== "started") return;
      // After seven losses it would run alone.
      if (turns[0] < 6) failures.push(await failureOf(() => bank.transfers++));
      Atomics.add(turns, 0, 1);
      Atomics.notify(turns, 0);
    });
    await result;
    return { failures: failures.filter(Boolean), notice: bank.notice };
  },

  /** The page's own write cannot get through, since only its event loop could learn of the death. */
  async outliveWorker() {
    const bank = new Bank();
    const victim = startJob("holdForEver", share(bank));
    await terminate(victim);
    const failure = await failureOf(() => (bank.transfers = 1));
    await startJob("close", share(bank)).result;
    return { failure, notice: bank.notice };
  },

  async outliveCommitter() {
    const bank = new Bank();
    bank.notice = "closed by a worker";
    const before = stats().heapBytesUsed;
    // To share is a transaction too, and the page must run none until it has learnt of the death.
    const token = share(bank);
    await terminate(startJob("stopInCommit", token));
    await startJob("close", token).result;
    bank.transfer(1);
    return { transfers: bank.transfers, total: bank.total(), growth: stats().heapBytesUsed - before };
  },

  useEngine: (options: HeapOptions) => failureOf(() => configure(options)),

  findSameRoot: () => startJob("findsSameRoot", share(namedBank())).result,

  async measureOnWorker(words: string[]) {
    const lengths = new SharedMap<string, number>();
    const measured = new SharedQueue<string>(1);
    const job = startJob("measure", words, share(lengths), share(measured));
    const results: unknown[] = [];
    while (results.length < words.length) {
      const word = await atomicAsync(() => measured.take());
      results.push([word, lengths.get(word)]);
    }
    await job.result;
    return results;
  },

  useWorkerWithoutToken() {
    namedBank();
    return startJob("useWithoutToken").result;
  },

  async retrySynchronously() {
    const bank = new Bank();
    share(bank);
    const failure = await failureOf(() =>
      atomic(() => {
        bank.notice = "undone";
        if (bank.isOpen) retry();
      }),
    );
    return { failure, notice: bank.notice };
  },

  /** The worker starts only from a later task, which a wait that held the thread would never let run. */
  async waitForWorker() {
    const bank = new Bank();
    const notice = atomicAsync(() => (bank.isOpen ? retry() : bank.notice));
    await nextTask();
    await startJob("close", share(bank)).result;
    return notice;
  },

  async wakeWorker() {
    const bank = new Bank();
    const job = startJob("awaitClosing", share(bank));
    await job.started;
    atomic(() => {
      bank.isOpen = false;
      bank.notice = "closed by the page";
    });
    return job.result;
  },

  async giveUpWaiting() {
    const bank = new Bank();
    const whenClosed = (): boolean => !bank.isOpen || retry();
    const controller = new AbortController();
    const aborted = failureOf(() => atomicAsync(whenClosed, { signal: controller.signal }));
    const timedOut = await failureOf(() => atomicAsync(whenClosed, { timeout: 10 }));
    controller.abort(new Error("no longer wanted"));
    return { timedOut, aborted: await aborted };
  },

  useHeapInEveryWay: () =>
    Promise.all([
      failureOf(() => new Bank()),
      failureOf(namedBank),
      failureOf(() => atomic(() => 1)),
      failureOf(() => atomicAsync(() => 1)),
      failureOf(() => configure({ heapBytes: 1 << 20 })),
    ]),

  receiveFromJson: (json: string) => failureOf(() => receive(JSON.parse(json))),

  tokenAsJson: () => JSON.stringify(share(new Bank())),

  compileWebAssembly: () => failureOf(() => new WebAssembly.Module(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]))),
};

export type Scenarios = typeof scenarios;

Object.assign(globalThis, { scenarios });
