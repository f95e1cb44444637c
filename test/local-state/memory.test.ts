// The log is as large as the state that a block changes, however often it does so.
import { expect, test } from "vitest";
import { node } from "../support/compiling.js";

const PROGRAM = `
import * as tm from "tstm/abi";
class Secret {
  #count = 0;
  step() { tm.TM_KEEP_IN(this, (it) => it.#count, (it, old) => (it.#count = old), "#count").#count++; }
}
let count = 0;
const variable = tm.TM_VARIABLE(() => count, (old) => (count = old));
const [object, secret, map, date] = [{ a: 0, b: 0 }, new Secret(), new Map([[-1, 0]]), new Date(0)];
const [short, long, queue] = [8, 5000, 5000].map((length) => new Array(length).fill(0));
const [words, buffer] = [new Int32Array(5000), Buffer.alloc(5000)];
const changes = [
  () => (tm.TM_KEEP_VARIABLE(variable), count++, secret.step(), tm.TM_SAVING(date).setTime(count)),
  (i) => (tm.TM_SAVE(object, "a").a++, (tm.TM_SAVE(object, "b").b = i), delete tm.TM_WATCHED(object).b),
  (i) => (tm.TM_SAVE(short, i % 8)[i % 8]++, tm.TM_SAVE(long, i % 5000)[i % 5000]++),
  (i) => (tm.TM_SAVING(queue).push(i), i % 16 ? tm.TM_SAVING(queue).pop() : tm.TM_SAVING(queue).shift()),
  (i) => (tm.TM_SAVE(words, i % 5000)[i % 5000]++, tm.TM_SAVING(buffer).writeUInt32LE(i, i % 4000)),
  (i) => (tm.TM_SAVING(map).delete(i % 100), tm.TM_SAVING(map).set(i % 100, i)),
  (i) => tm.TM_SAVING(tm.TM_FRESH([])).push(i),
];
const state = () => JSON.stringify([count, object, [...map], date, short, long, queue, words, buffer]);
const before = state();
const used = () => (gc(), process.memoryUsage().heapUsed / 2 ** 20);
const growths = [];
for (const change of changes) {
  for (const turn of [change, (i) => tm.TM_ATOMIC(() => change(i))]) {
    const start = used();
    try {
      tm.TM_ATOMIC(() => {
        for (let i = 0; i < 500_000; i++) turn(i);
        throw used() - start;
      });
    } catch (growth) {
      growths.push(growth);
    }
  }
}
console.log(JSON.stringify({ growths, isUndone: state() === before }));
`;

test("half a million changes to the same state, in one block or in nested ones, take a few megabytes", async () => {
  const { growths, isUndone } = JSON.parse(await node(["--expose-gc", "--input-type=module", "-e", PROGRAM]));
  expect(isUndone).toBe(true);
  expect(growths.filter((megabytes: number) => !(megabytes < 10))).toEqual([]);
});
