// Drives the scheduled threads through many plans, and checks each history.
import { once } from "node:events";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { assertNothingHeld, census } from "../faults/support/heaps.js";
import { Baton } from "./baton.js";
import { sharedClock } from "./clock.js";
import { faultOf } from "./history.js";
import { bundleServer, runtimeWith } from "./runtime.js";
import { INITIAL, scenarios } from "./scenarios.js";

const CLIENTS = 3;

/** Gives `explore` its ways to run a scenario. Each throws at the first fault, with the plan that leads to it. */
export async function withThreads(env, bug, explore) {
  const readings = new Int32Array(new SharedArrayBuffer(4));
  const clock = sharedClock(readings);
  const runtime = runtimeWith(bug)({ ...env, TSTM_HEAP_BYTES: String(1 << 22) }, { clock });
  const source = env.TSTM_ENGINE === "rtc" ? await bundleServer() : undefined;
  const servers = source ? [runtime.MAIN_SERVER, runtime.SECONDARY_SERVER].map((index) => ({ index, source })) : [];
  const roles = [...Array(CLIENTS), ...servers];
  const array = runtime.SharedArray.from(INITIAL);
  const { i32 } = runtime.heap;
  const baton = new Baton(roles.length);
  baton.rest();
  /** The scenario's number, and the clock and the era that it starts at. */
  const orders = new Int32Array(new SharedArrayBuffer(12));
  const shared = {
    threads: roles.length,
    batonBuffer: baton.words.buffer,
    token: runtime.share(array),
    env,
    bug,
    orders,
    readings,
  };
  const threads = [];
  try {
    for (const [me, server] of roles.entries()) {
      const { port1, port2: port } = new MessageChannel();
      const options = { workerData: { ...shared, me, port, server }, transferList: [port], execArgv: [] };
      threads.push({ port: port1, worker: new Worker(new URL("thread.js", import.meta.url), options) });
      [threads[me].number] = await once(threads[me].worker, "message");
    }

    /** Returns how many of the plan's preemptions and deaths came to pass. */
    const run = (name, plan) => {
      runtime.runBlock(() =>
        INITIAL.forEach((value, index) => runtime.writePlace(runtime.element(array, index), value)),
      );
      runtime.retireAllSentinels();
      i32[runtime.IMPATIENCE_INDEX] = 0;
      clock.startAfresh();
      if (env.WRAPS) i32[runtime.CLOCK_INDEX] = runtime.CLOCK_MASK - 1;
      orders.set([Object.keys(scenarios).indexOf(name), i32[runtime.CLOCK_INDEX], i32[runtime.ERA_INDEX]]);
      for (const { index } of servers) i32[index] = runtime.AWAKE;
      const { failure, used } = baton.run(plan);
      // Between runs, this thread commits by itself.
      for (const { index } of servers) i32[index] = runtime.ABSENT;
      const reports = threads.map(({ port }) => receiveMessageOnPort(port).message);
      const events = reports.flatMap((report, me) =>
        report.events.map((event, position) => ({ ...event, me, transaction: scenarios[name][me][position] })),
      );
      const hasDeath = baton.hasDeath;
      if (hasDeath) runtime.patrol();
      const stop = reports.find(({ error }) => error)?.error ?? failure;
      const final = stop ? undefined : runtime.runBlock(() => [...array]);
      const fault = stop ?? faultOf(events, final);
      if (fault) throw new Error(`${name}: ${fault}\n${JSON.stringify({ plan, events, final })}`);
      // A death before a store can be one where V8 stops no thread, and may lose a block.
      if (hasDeath && plan.diesAfterSwap) {
        assertNothingHeld(runtime, [runtime.thread.number, ...threads.slice(1).map(({ number }) => number)]);
        census(runtime);
      }
      if (hasDeath) baton.revive();
      return used;
    };

    const everyPreemption = (name, bound, plan) => {
      let runs = 0;
      const choices = scenarios[name].length - 1 + servers.length;
      for (let step = (plan.preemptions.at(-1)?.[0] ?? -1) + 1; plan.preemptions.length < bound; step++) {
        for (let choice = 0; choice < choices; choice++) {
          const longer = { ...plan, preemptions: [...plan.preemptions, [step, choice]] };
          if (run(name, longer) < longer.preemptions.length) return runs;
          runs += 1 + everyPreemption(name, bound, longer);
        }
      }
      return runs;
    };

    return explore({
      exhaustively: (name, bound) =>
        scenarios[name].reduce((runs, _, first) => runs + everyPreemption(name, bound, { first, preemptions: [] }), 0),
      atRandom(name, seeds) {
        for (let seed = 1; seed <= seeds; seed++)
          run(name, { first: seed % CLIENTS, seed: Math.imul(seed, 0x9e3779b1) });
      },
      /** The total of one of the counts in engines/events.ts. */
      count: (event) => runtime.total(runtime.EVENTS + runtime[event]),
      /** Thread 0 dies before each of its stores in turn. Returns how often, and the pages in use afterwards. */
      withEveryDeath(name, stride = 1) {
        let deaths = 0;
        while (run(name, { deathAt: deaths * stride }) > 0) deaths++;
        return { deaths, pages: i32[runtime.DATA_PAGES_USED_INDEX] };
      },
      /** Thread 0 dies after each of its swaps in turn, among random switches, and nothing may be lost. Returns how often. */
      withDeathAfterEverySwap(name, seed) {
        let deaths = 0;
        while (run(name, { deathAt: deaths, diesAfterSwap: true, seed: Math.imul(seed, 0x9e3779b1) }) > 0) deaths++;
        return deaths;
      },
    });
  } finally {
    await Promise.all(threads.map(({ worker, port }) => (port.close(), worker.terminate())));
  }
}
