// Which bytes the methods of typed arrays, DataViews and Buffers write to, and the host's functions that fill them.
import { nodeProcess } from "../heap/host.js";
import { copyBytes, isTypedArray, logBytes, saveBytes, spanOf } from "./bytes.js";
import { type BuiltIn, type Family, integerAt, type Range, sameSaver, type Saver, WRITTEN_RANGES } from "./saver.js";

/** No encoding takes more bytes for one UTF-16 unit. */
const LONGEST_UNIT = 3;

interface Write {
  /** Which argument is written to. By default it is the receiver. */
  readonly position?: number;
  /** The elements that the call may write to. */
  readonly range: (args: unknown[], view: Uint8Array, self: unknown) => Range;
  /** How many bytes it did write, if that can be fewer. */
  readonly written?: (result: never) => number;
}

/** For a built-in that writes nothing if it throws. */
function writing({ position, range, written }: Write): Saver {
  return (method, self, args) => {
    const view = (position === undefined ? self : args[position]) as Uint8Array;
    if (!ArrayBuffer.isView(view)) return method.apply(self, args);
    const [first, end] = range(args, view, self);
    const start = spanOf(view, Math.max(first, 0));
    const old = copyBytes(view, start, spanOf(view, end));
    const result = method.apply(self, args);
    logBytes(view, start, old, written === undefined ? Infinity : written(result as never));
    return result;
  };
}

function from(start: number, count: number): Range {
  return [start, start + count];
}

const count = (result: number): number => result;
const whole = (position?: number): Saver => writing({ position, range: () => [0, Infinity] });

/** The bytes that a method with a name like `setFloat64` or `writeInt16LE` writes. */
export function widthOf(name: string): number {
  return Number(/\d+/.exec(name)?.[0] ?? (name.includes("Double") ? 64 : 32)) / 8;
}

function ownNames(holder: object, pattern: RegExp): string[] {
  return Object.getOwnPropertyNames(holder).filter((name) => pattern.test(name));
}

function fixedWidth(holder: object, pattern: RegExp, offsetAt: number): Record<string, Saver> {
  const entries = ownNames(holder, pattern).map((name) => {
    const width = widthOf(name);
    return [name, writing({ range: (args) => from(offsetOf(args, offsetAt), width) })];
  });
  return Object.fromEntries(entries);
}

/** A DataView converts its offset. A Buffer refuses what is no number, so that has to stay as it is. */
function offsetOf(args: unknown[], position: number): number {
  return position === 0 ? integerAt(args, 0, 0) : numberAt(args, position, 0);
}

function numberAt(args: unknown[], position: number, ifOther: number): number {
  const value = args[position];
  return typeof value === "number" ? Math.trunc(value) || 0 : ifOther;
}

/** It can throw halfway, when an element cannot be converted. */
function saveSet(method: BuiltIn, self: unknown, args: unknown[]): unknown {
  if (isTypedArray(self)) {
    const [start, end] = from(integerAt(args, 1, 0), Math.trunc((args[0] as ArrayLike<unknown>)?.length));
    if (start >= 0 && end <= self.length) saveBytes(self, spanOf(self, start), spanOf(self, end));
  }
  return method.apply(self, args);
}

function typedArrayFamily(): Family {
  const ranged = Object.entries(WRITTEN_RANGES).map(([name, range]) => [
    name,
    writing({ range: (args, view) => range(args, view.length) }),
  ]);
  // Some releases of V8 ignore the end if the start is undefined.
  const fill = writing({
    range: (args, { length }) => (args[1] === undefined ? [0, length] : WRITTEN_RANGES.fill(args, length)),
  });
  return [Object.getPrototypeOf(Uint8Array.prototype), { ...Object.fromEntries(ranged), fill, set: saveSet }];
}

function bufferFamily(prototype: object): Family {
  const text = writing({
    range: (args) => from(numberAt(args, 1, 0), LONGEST_UNIT * (args[0] as string)?.length),
    written: count,
  });
  return [
    prototype,
    {
      ...fixedWidth(prototype, /^write((Big)?U?[Ii]nt\d+|Float|Double)([BL]E)?$/, 1),
      ...sameSaver(
        ownNames(prototype, /^writeU?[Ii]nt[BL]E$/),
        writing({ range: (args) => from(numberAt(args, 1, 0), numberAt(args, 2, 0)) }),
      ),
      ...sameSaver(ownNames(prototype, /^write$|Write$/), text),
      ...sameSaver(["swap16", "swap32", "swap64"], whole()),
      // An encoding in the place of the offset also stands for the end.
      fill: writing({
        range: (args) => [numberAt(args, 1, 0), typeof args[1] === "number" ? numberAt(args, 2, Infinity) : Infinity],
      }),
      copy: writing({ position: 0, range: copiedRange, written: count }),
    },
  ];
}

function copiedRange(args: unknown[], _: Uint8Array, source: unknown): Range {
  const [start, first] = [integerAt(args, 1, 0), integerAt(args, 2, 0)];
  return from(start, Math.min(integerAt(args, 3, Infinity), (source as Uint8Array).length) - first);
}

export function byteFamilies(): Family[] {
  const buffer = (globalThis as { Buffer?: { prototype: object } }).Buffer;
  const decoding = writing({
    range: (args) => [0, (args[0] as string)?.length],
    written: (result: { written: number }) => result.written,
  });
  return [
    typedArrayFamily(),
    [DataView.prototype, fixedWidth(DataView.prototype, /^set/, 0)],
    [Uint8Array.prototype, sameSaver(["setFromBase64", "setFromHex"], decoding)],
    ...(buffer === undefined ? [] : [bufferFamily(buffer.prototype)]),
  ];
}

/** For the host's functions of this name. Looking at one loads a module, so only a call of that name does. */
export function hostFamilies(name: string): Family[] {
  const crypto = (): object | undefined => nodeProcess?.getBuiltinModule?.("node:crypto") as object | undefined;
  switch (name) {
    case "encodeInto": {
      const range = (args: unknown[]): Range => [0, LONGEST_UNIT * String(args[0]).length];
      const written = (result: { written: number }): number => result.written;
      return [[TextEncoder.prototype, { encodeInto: writing({ position: 1, range, written }) }]];
    }
    case "getRandomValues":
      return [globalThis.crypto, crypto()].map((holder) => [holder ?? {}, { getRandomValues: whole(0) }]);
    case "randomFillSync":
      return [[crypto() ?? {}, { randomFillSync: saveRandomFill }]];
  }
  return [];
}

/** It also takes a bare buffer. */
function saveRandomFill(method: BuiltIn, self: unknown, [target, ...rest]: unknown[]): unknown {
  const isBare = target instanceof ArrayBuffer || target instanceof SharedArrayBuffer;
  const range = (args: unknown[]): Range => from(numberAt(args, 1, 0), numberAt(args, 2, Infinity));
  writing({ position: 0, range })(method, self, [isBare ? new Uint8Array(target) : target, ...rest]);
  return target;
}
