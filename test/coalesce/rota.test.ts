// A rota's decisions and its handovers, on a clock of the test's own. programs/solitude.ts has one on real workers.
import { describe, expect, test } from "vitest";
import { RotaTrials } from "../../packages/runtime/src/transaction/rota-trials.js";
import { runtimeWith } from "../interleavings/runtime.js";

describe("trials", () => {
  const SHIFT = 2;

  /** Returns a function that goes on at given rates of work, and returns the share of the time that was spent in rotas. */
  function simulate(trials = new RotaTrials()) {
    let [now, work] = [1, 0];
    return (together: number, inShifts: number, milliseconds: number): number => {
      const began = now;
      let inRotas = 0;
      while (now < began + milliseconds) {
        const length = SHIFT * (now >= trials.dueAt ? trials.step(now, work) : 0);
        if (length > 0) trials.noteRota();
        inRotas += length;
        work += length > 0 ? length * inShifts : together / 4;
        now += length || 1 / 4;
      }
      return inRotas / (now - began);
    };
  }

  test("they settle on what is faster, and follow when that changes", () => {
    const run = simulate();
    for (const inShifts of [300, 60, 130]) {
      run(100, inShifts, 1000);
      expect(run(100, inShifts, 10_000)).toBeCloseTo(inShifts > 100 ? 1 : 0, 1);
    }
  });

  test("a slight lead makes nobody wait", () => {
    expect(simulate()(100, 110, 10_000)).toBeLessThan(0.03);
  });

  test("a thread that has been in another's rota leaves the next to that one", () => {
    const trials = new RotaTrials();
    trials.step(1, 0);
    trials.noteRota();
    expect(trials.step(5, 1000)).toBe(0);
    expect(trials.dueAt).toBeGreaterThan(6);
  });
});

describe("handovers", () => {
  const load = runtimeWith();

  /** A sleeper, and a thread on duty that does `meanwhile` during each of the sleeper's naps. */
  function rotaOf(shifts: number, meanwhile: (other) => void) {
    const seen = { now: 0, notifications: 0 };
    const atomics = Object.assign(Object.create(Atomics), {
      wait: (_view, _index, _value, milliseconds: number) => ((seen.now += milliseconds), meanwhile(other)),
      notify: () => seen.notifications++,
    });
    const [sleeper, other] = [0, 1].map(() => load({ TSTM_HEAP_BYTES: "4194304" }, { atomics, now: () => seen.now }));
    sleeper.ensureReady();
    other.joinHeap(sleeper.publishHeap());
    other.ensureReady();
    const { i32 } = sleeper.heap;
    i32[sleeper.ON_DUTY_INDEX] = other.thread.number;
    i32[sleeper.SHIFTS_LEFT_INDEX] = shifts;
    seen.notifications = 0;
    return { sleeper, seen, onDuty: () => i32[sleeper.ON_DUTY_INDEX] };
  }
  const commit = (runtime) => runtime.runBlock(() => {});

  test("a sleeper relieves a busy thread after a shift, and an idle or dead one after a nap", () => {
    for (const [meanwhile, wait] of [[commit, 2] as const, [() => {}, 0.25] as const]) {
      const { sleeper, seen } = rotaOf(5, meanwhile);
      expect([sleeper.attendRota(0), sleeper.isOnDuty(), seen.now]).toEqual([true, true, wait]);
    }
  });

  test("the last shift ends the rota, and wakes all", () => {
    const { sleeper, seen, onDuty } = rotaOf(1, commit);
    sleeper.attendRota(0);
    expect([onDuty(), seen.notifications]).toEqual([0, 1]);
  });

  test("so does a thread that nobody relieves", () => {
    const { sleeper, seen, onDuty } = rotaOf(5, commit);
    sleeper.attendRota(0);
    expect([sleeper.attendRota(seen.now + 3), sleeper.isOnDuty()]).toEqual([false, true]);
    expect([sleeper.attendRota(seen.now + 8), onDuty()]).toEqual([false, 0]);
  });

  test("a sleeper that others keep overtaking waits 20 ms at most", () => {
    const { sleeper, seen } = rotaOf(1000, ({ heap, recordOf, COMMITS, ON_DUTY_INDEX }) => {
      heap.f64[recordOf(heap.i32[ON_DUTY_INDEX]) + COMMITS]++;
      heap.i32[ON_DUTY_INDEX] = heap.i32[ON_DUTY_INDEX] === 2 ? 3 : 2;
    });
    sleeper.attendRota(0);
    expect([sleeper.isOnDuty(), seen.now]).toEqual([true, 20]);
  });
});
