// Whatever is passed as a token, it names a live object of this heap or is an error.
import fc from "fast-check";
import { expect, test } from "vitest";
import { runtimeWith } from "../interleavings/runtime.js";
import { newHeap } from "./support/threads.js";

// Under this engine a page of the heap holds copies of objects' headers.
const join = newHeap({ TSTM_ENGINE: "rtc-fc" });
const [owner, receiver] = [join(), join()];
const array = owner.SharedArray.from([1.5, NaN, "\u7ff0\u0001".repeat(40), "\x01\0\xf0\x7f".repeat(40), -1n]);
const map = new owner.SharedMap([["array", array]]);
array.push(map);
const [token, mapToken] = [owner.share(array), owner.share(map)];

function outcome(runtime, forged: unknown): unknown {
  try {
    return runtime.share(runtime.receive(forged)).address;
  } catch (error) {
    return error.code ?? error;
  }
}

test("a field of any other type or value is refused", () => {
  const junk = fc.oneof(
    fc.anything({ withBigInt: true, withTypedArray: true, withBoxedValues: true, withNullPrototype: true }),
    fc.constantFrom(Symbol(), String(token.address), BigInt(token.header), token.header + 2 ** 32, token.address + 0.5),
  );
  const fields = fc.subarray(["memory", "address", "header"], { minLength: 1 });
  const isRefused = (forged: unknown): void => void expect(outcome(receiver, forged)).toMatch(/^(BAD_TOKEN|FREED)$/);
  const options = { seed: 1, numRuns: 1000 };
  fc.assert(fc.property(junk, isRefused), options);
  fc.assert(
    fc.property(junk, fields, (value, names) =>
      isRefused({ ...token, ...Object.fromEntries(names.map((name) => [name, value])) }),
    ),
    options,
  );
});

test("of all the words in the heap, each with its own bits for a header, only the objects pass", () => {
  const { heap, PAGE_SHIFT } = owner;
  const lookalikes: number[] = [];
  for (let address = 0; address < owner.pageHighWater(false) << PAGE_SHIFT; address++)
    if (owner.isLive(heap.i32[2 * address + 1])) lookalikes.push(address);
  const passed = lookalikes.filter(
    (address) => outcome(receiver, { ...token, address, header: heap.i32[2 * address + 1] }) === address,
  );
  expect(new Set(passed)).toEqual(new Set([token.address, mapToken.address]));
  expect(lookalikes.length).toBeGreaterThan(passed.length);
});

test("a token of another heap is refused, though this heap has an object at its address", () => {
  const [first, second] = [newHeap()(), newHeap()()];
  const [own, foreign] = [first, second].map((runtime) => runtime.share(new runtime.SharedArray()));
  expect([foreign.address, foreign.header]).toEqual([own.address, own.header]);
  expect(outcome(first, foreign)).toBe("BAD_TOKEN");
});

test("a thread does not join memory that only begins like a heap", () => {
  const newcomer = runtimeWith()({});
  const memory = token.memory.slice(0, owner.heap.firstPage * owner.PAGE_BYTES);
  expect([outcome(newcomer, { ...token, memory }), newcomer.hasHeap()]).toEqual(["BAD_TOKEN", false]);
  expect(outcome(newcomer, token)).toBe(token.address);
});
