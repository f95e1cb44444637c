// STALLED is for a holder that is seen to stand still. The waiter is a page, on a clock that only the test moves.
import { expect, test } from "vitest";
import { runtimeWith } from "../interleavings/runtime.js";

const PATIENCE = 5000;
const asPage = runtimeWith([/const mayBlock = true;/, "const mayBlock = false;"]);
const asWorker = runtimeWith();

/** `meanwhile` runs at each spin of the page's, and says by how many milliseconds that moves the clock. */
function pageAndWorker(engine: string = "norec") {
  const env = { TSTM_ENGINE: engine, TSTM_HEAP_BYTES: String(1 << 20) };
  const world = { now: 0, meanwhile: (): number => 0 };
  const page = asPage(env, { now: () => world.now, giveWay: () => void (world.now += world.meanwhile()) });
  const worker = asWorker(env);
  const cells = page.SharedArray.from([0]);
  worker.receive(page.share(cells));
  return { world, page, worker, cells };
}

test.each(["norec", "tl2"])("under %s, the time between two waits for one thread counts for neither", (engine) => {
  const { world, worker, cells } = pageAndWorker(engine);
  for (let round = 1; round <= 3; round++) {
    worker.askForPriority();
    cells.fill(round);
    world.now += 2 * PATIENCE;
  }
  expect(cells.at(0)).toBe(3);
});

test.each([
  ["the gate", (worker) => worker.runAlone(), 1],
  ["the sequence lock", (worker) => worker.tryLock(worker.freeClock()), 0.01],
])("a thread that keeps %s is given up on, but not before its time", (_, hold, step) => {
  const { world, worker, cells } = pageAndWorker();
  hold(worker);
  world.meanwhile = () => step;
  for (let wait = 0; wait < 2; wait++, world.now += PATIENCE) {
    const began = world.now;
    expect(() => cells.fill(1)).toThrow(expect.objectContaining({ code: "STALLED" }));
    expect(world.now - began).toBeGreaterThanOrEqual(PATIENCE);
    expect(world.now - began).toBeLessThan(2 * PATIENCE);
  }
});

test("the time for which the page itself was suspended does not count", () => {
  const { world, worker, cells } = pageAndWorker();
  worker.runAlone();
  world.meanwhile = () => {
    if (world.now > 11 * PATIENCE - 1000) worker.releaseGate();
    return world.now === 2000 ? 10 * PATIENCE - 2000 : 1;
  };
  expect(cells.fill(1).at(0)).toBe(1);
});

test("a thread that keeps committing is not stalled, though the lock looks the same at each glance", () => {
  const { world, worker, cells } = pageAndWorker();
  const time = worker.freeClock();
  worker.tryLock(time);
  world.meanwhile = () => {
    worker.heap.f64[worker.thread.record + worker.COMMITS]++;
    if (world.now > 3 * PATIENCE) worker.storeRelease(worker.CLOCK_INDEX, time);
    return 0.01;
  };
  expect(cells.fill(1).at(0)).toBe(1);
});

test("under lock, a waiter that never finds the lock free queues for it", () => {
  const { world, page, worker, cells } = pageAndWorker("lock");
  worker.begin();
  world.meanwhile = () => {
    if (worker.tx.depth > 0) {
      worker.end();
      if (!page.runsAlone()) worker.begin();
    }
    expect(world.now).toBeLessThan(PATIENCE);
    return 0.01;
  };
  expect(cells.fill(1).at(0)).toBe(1);
});

test("a dead thread's priority is taken back by those who defer to it", () => {
  const { world, page, worker, cells } = pageAndWorker();
  worker.askForPriority();
  worker.reportDeath(worker.thread.number, worker.thread.ticket);
  for (let round = 0; round < 2; round++, world.now += 10) cells.fill(1);
  expect(page.gateHolder()).toBe(0);
});
