// One of the scheduled threads. Its runtime sees the heap through views that pass the baton at each shared access.
import { parentPort, workerData } from "node:worker_threads";
import { Baton, stopped } from "./baton.js";
import { sharedClock } from "./clock.js";
import { instancesOf, runtimeWith, forSmallScenarios } from "./runtime.js";
import { scenarios } from "./scenarios.js";

const { me, threads, batonBuffer, token, env, bug, orders, port, readings, server } = workerData;
const baton = new Baton(threads, batonBuffer);
const newRuntime = server ? instancesOf(server.source) : runtimeWith(bug, forSmallScenarios);
/** A wait of this length expects a notification. */
const SLEEPER_MILLISECONDS = 250;
const MILLISECONDS_PER_STEP = 0.02;

let isScheduled = false;
let isDead = false;
let elapsed = 0;

function step(isShared, isStore) {
  if (!isScheduled) return;
  elapsed += MILLISECONDS_PER_STEP;
  if ((isDead ||= isStore && me === 0 && baton.isTimeToDie(false))) throw stopped;
  if (isShared) baton.mayPreempt(me);
}

/** V8 can stop a thread as a WebAssembly function returns. `swap` stands in for one. */
function mortal(swap) {
  return (...operands) => {
    const old = swap(...operands);
    if ((isDead ||= isScheduled && me === 0 && baton.isTimeToDie(true))) throw stopped;
    return old;
  };
}

const targets = new WeakMap();

/** `isOwn` says which words no other live thread looks at plainly. */
function scheduled(view, isOwn) {
  const isShared = (key) => !isOwn((view.byteOffset + key * view.BYTES_PER_ELEMENT) >> 3);
  const proxy = new Proxy(view, {
    get(_, key) {
      if (Number.isNaN(Number(key))) return typeof view[key] === "function" ? view[key].bind(view) : view[key];
      step(isShared(key), false);
      return view[key];
    },
    set: (_, key, value) => (step(isShared(key), true), Reflect.set(view, key, value)),
  });
  targets.set(proxy, view);
  return proxy;
}

const atomics = {
  wait(view, index, value, milliseconds) {
    step(true, false);
    if (targets.get(view)[index] !== value) return "not-equal";
    if (milliseconds < SLEEPER_MILLISECONDS) baton.giveWay(me);
    else if (baton.sleep(me, index)) return "ok";
    else if (server) throw stopped;
    else if (!baton.hasDeath) baton.loseWakeUp();
    return "timed-out";
  },
  notify: (_, index) => (step(true, true), baton.notify(index)),
};
for (const name of ["load", "store", "add", "sub", "or", "exchange", "compareExchange"]) {
  atomics[name] = (view, ...rest) => {
    const target = targets.get(view) ?? view;
    if (target.length > 1) step(true, name !== "load");
    return Atomics[name](target, ...rest);
  };
}

const host = {
  atomics,
  giveWay: () => isScheduled && baton.giveWay(me),
  now: () => elapsed,
  clock: sharedClock(readings, () => step(true, false)),
};

function schedule(heap, isOwn) {
  for (const name of ["i32", "high", "f64"]) heap[name] = scheduled(heap[name], isOwn);
}

/** In each run it serves until it sleeps with nobody left to wake it. */
function joinAsServer() {
  const runtime = newRuntime(env, host);
  runtime.joinHeap(token.memory);
  schedule(runtime.heap, () => false);
  return { serve: () => runtime.run({ memory: token.memory, server: server.index }) };
}

function join() {
  const runtime = newRuntime(env, host);
  const array = runtime.receive(token);
  const { heap, thread } = runtime;
  // Cutting a page is a thousand stores, which one test goes through by itself.
  for (let words = 2; words <= 12 && !env.COLD; words += 2) {
    runtime.allocate(words);
    runtime.dropBlock();
  }
  const isIn = (address, start, words) => address >= thread.record + start && address < thread.record + start + words;
  const words = heap.i32;
  schedule(heap, (address) => isIn(address, 0, runtime.THREAD_WORDS) && !isIn(address, runtime.REQUEST, 8));
  heap.compareAndSwap = mortal(heap.compareAndSwap);
  const reportDeath = () => (words[2 * own.record + runtime.DEAD_TICKET] = own.ticket);
  const own = { ...thread };
  return { runtime, array, reportDeath };
}

/** As a loop's two copies would, starting with no permit so that each run of a plan is the same. */
function scanAbove({ runtime, array }, pivot, count) {
  runtime.expectArrayAnchor(array).permit = undefined;
  runtime.viewToScan(array, pivot);
  const view = runtime.viewToScan(array, pivot);
  const read = view.length > 0 ? runtime.scan : runtime.readPlace;
  return Array.from({ length: count }).every((_, index) => read(runtime.scanAt(view, index)) > pivot);
}

/** As one turn of a loop that has long been alone. If the batch is undone, the turn runs again unmerged. */
function inSolitude(runtime, turn) {
  const loop = Object.assign(new runtime.Loop(2), { isRehearsing: false, solitude: Infinity });
  let result;
  runtime.beginBatch(loop);
  try {
    result = turn();
  } catch (error) {
    if (error === stopped) throw error;
    runtime.unmerge(loop, error);
  }
  return runtime.endBatch(loop) ? result : turn();
}

function runTransaction({ runtime, array }, transaction, looks) {
  const at = (index) => runtime.element(array, index);
  const above = (index, value) => runtime.TM_GT(at(index), value);
  const cells = {
    above,
    get: (index) => runtime.readPlace(at(index)),
    set: (index, value) => void runtime.writePlace(at(index), value),
    add: (index, delta) => runtime.increment(at(index), delta),
    either: (first, second) => runtime.asOneFact(() => above(first, 0) || above(second, 0)),
    scanAbove: (pivot, count) => scanAbove({ runtime, array }, pivot, count),
    look: (...values) => (runtime.exposeToForeignCode(), looks.push(values), values),
    retry: runtime.retry,
    fail() {
      throw "failed";
    },
  };
  const block = () => runtime.runBlock(() => transaction(cells), transaction.mode && { mode: transaction.mode });
  try {
    return transaction.isSolitary ? inSolitude(runtime, block) : block();
  } catch (error) {
    if (error !== "failed") throw error;
    return error;
  }
}

let joined = server ? joinAsServer() : join();
parentPort.postMessage(joined.runtime?.thread.number);
for (;;) {
  baton.await(me);
  const events = [];
  let error;
  // As if it had made the last commit before the run. Only such a thread gets the lock, or skips a validation, at once.
  if (env.CURRENT) [, joined.runtime.tx.snapshot, joined.runtime.tx.era] = orders;
  isScheduled = true;
  try {
    joined.serve?.();
    for (const transaction of Object.values(scenarios)[orders[0]][me] ?? []) {
      const event = { began: baton.step, ended: Infinity, looks: [] };
      events.push(event);
      event.result = runTransaction(joined, transaction, event.looks);
      event.ended = baton.step;
    }
  } catch (thrown) {
    if (thrown !== stopped && !isDead) error = thrown.stack;
  }
  isScheduled = false;
  if (isDead) {
    joined.reportDeath();
    joined = undefined;
  }
  port.postMessage({ events, error });
  isDead = false;
  baton.end(me);
  if (joined === undefined) {
    // The driver has recovered by the time that it hands the baton back.
    baton.await(me);
    joined = join();
    baton.end(me);
  }
}
