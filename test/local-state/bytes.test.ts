import assert from "node:assert/strict";
import crypto, { randomFillSync } from "node:crypto";
import fc from "fast-check";
import { TM_SAVE, TM_SAVING, TM_SAVING_CALL, TM_TRACKED } from "tstm/abi";
import { test } from "vitest";
import { calls, checkAgainstModel, invoke, undo } from "./support/model.js";

const offset = fc.oneof(fc.integer({ min: -2, max: 34 }), fc.constantFrom<unknown>(undefined, "3", 2.5));
const text = fc.constantFrom("", "ab", "€€", "00ff", "a".repeat(40));

function viewsOf(memory: ArrayBufferLike) {
  return {
    buffer: Buffer.from(memory, 8, 32),
    words: new Int32Array(memory, 8, 8),
    floats: new Float64Array(memory, 8, 4),
    view: new DataView(memory, 8, 32),
  };
}

type Views = ReturnType<typeof viewsOf>;

const on = (name: keyof Views, call: fc.Arbitrary<readonly unknown[]>) => call.map((rest) => [name, ...rest] as const);

test("views of one buffer are undone", () =>
  checkAgainstModel({
    // As a float, these bytes are a NaN.
    create: () => viewsOf(Uint8Array.from({ length: 48 }, (_, at) => (at < 16 ? 255 : at)).buffer),
    call: fc.oneof(
      on("buffer", calls("writeUInt8 writeInt16BE writeUint32LE writeFloatLE writeDoubleBE", fc.nat(300), offset)),
      on("buffer", calls("writeUIntBE fill", fc.nat(300), offset, offset)),
      on("buffer", calls("write fill", text, fc.oneof(offset, fc.constantFrom("hex", "utf16le")))),
      on("buffer", fc.oneof(calls("swap16 swap64 reverse sort"), calls("copy", offset, offset, offset))),
      on("words", calls("fill copyWithin", fc.nat(9), offset, offset)),
      on("words", calls("set", fc.array(fc.nat(), { maxLength: 3 }), offset)),
      on("words", calls("assign", fc.nat(9), fc.nat())),
      on("floats", calls("assign", fc.nat(4), fc.nat())),
      on("view", calls("setInt8 setUint16 setFloat64", offset, fc.nat())),
    ),
    perform(views, [name, method, ...inputs], { tm }) {
      const view = views[name as "words"];
      const [index, value] = inputs as number[];
      if (method === "assign") return (tm.TM_SAVE(view, index)[index] = value);
      if (method === "copy") return invoke(tm.TM_SAVING(Buffer.alloc(9, 7)), [method, view, ...inputs]);
      const result = invoke(tm.TM_SAVING(view), [method as string, ...inputs]);
      return result === view ? "itself" : result;
    },
    view: ({ buffer }) => Buffer.from(buffer.buffer).toString("hex"),
  }));

test.each<[string, number, number, (views: Views) => unknown]>([
  ["an element", 4, 8, ({ words }) => (TM_SAVE(words, 1)[1] = 1)],
  ["fill", 4, 12, ({ words }) => TM_SAVING(words).fill(1, 1, -5)],
  ["copyWithin", 0, 4, ({ words }) => TM_SAVING(words).copyWithin(0, 7)],
  ["set", 8, 16, ({ words }) => TM_SAVING(words).set([1, 2], 2)],
  ["a DataView's setter", 3, 5, ({ view }) => TM_SAVING(view).setInt16(3, -1)],
  ["the same through TM_TRACKED", 3, 5, ({ view }) => TM_TRACKED(view).setInt16(3, -1)],
  ["writeUIntLE", 1, 4, ({ buffer }) => TM_SAVING(buffer).writeUIntLE(1, 1, 3)],
  ["writeBigInt64BE", 1, 9, ({ buffer }) => TM_SAVING(buffer).writeBigInt64BE(1n, 1)],
  ["write", 2, 6, ({ buffer }) => TM_SAVING(buffer).write("a€", 2)],
  ["a write that throws", 0, 0, ({ buffer }) => assert.throws(() => TM_SAVING(buffer).writeUInt8(300))],
  ["copy", 5, 7, ({ buffer }) => TM_SAVING(Buffer.from("abc")).copy(buffer, 5, 1)],
  ["encodeInto", 0, 2, ({ buffer }) => TM_SAVING(new TextEncoder()).encodeInto("ab", buffer)],
  ["randomFillSync", 4, 12, ({ words }) => TM_SAVING_CALL(randomFillSync)(words, 1, 2)],
  ["getRandomValues", 0, 8, ({ words }) => TM_SAVING(globalThis.crypto).getRandomValues(words.subarray(0, 2))],
  ["the same of node:crypto", 0, 8, ({ words }) => TM_SAVING(crypto).getRandomValues(words.subarray(0, 2))],
])("%s: only the bytes from %i to %i are put back", (_, start, end, write) => {
  const views = viewsOf(new ArrayBuffer(48));
  const all = new Uint8Array(views.buffer.buffer);
  undo(() => {
    write(views);
    // As another thread would, unsaved.
    all.fill(9);
  });
  assert.deepEqual(all, new Uint8Array(48).fill(9).fill(0, 8 + start, 8 + end));
});
