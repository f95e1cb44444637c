// A handle is the JavaScript object that stands for a shared object in one thread.
import { freed } from "../errors.js";
import { PAGE_SHIFT, PAGE_WORDS } from "../heap/layout.js";
import { NEVER, onEpochWrap } from "../transaction/epochs.js";
import type { ClassLayout } from "./classes.js";

/** What a handle knows. It has one shape for all classes, so that the barriers stay monomorphic. */
export class Anchor {
  /** While this is the current epoch, the attempt has logged that the object lives. */
  epoch = NEVER;
  /** Arrays: while this is the current epoch, elements 0 to `length` - 1 start at `base`. */
  arrayEpoch = NEVER;
  base = 0;
  length = 0;
  /** Arrays: see scan-permits.ts. */
  permit: unknown = undefined;
  /** How many of its class's private names the constructor has yet to give the object. */
  missingNames = 0;

  constructor(
    readonly handle: object,
    readonly address: number,
    /** The high half of the object's first word, for as long as it lives. */
    readonly header: number,
    /** Where the class's row starts in `slotNames`. */
    readonly row: number,
  ) {}
}

/** Stands for what is no handle. It is never open, and its row of names is empty. */
export const NO_ANCHOR = new Anchor({}, 0, 0, 0);

/** The only code that can read a handle's private field. */
let readers!: Record<"any" | "object" | "array", (value: unknown) => Anchor>;

export class Handle {
  readonly #anchor: Anchor;

  constructor(address: number, header: number, row: number) {
    this.#anchor = new Anchor(this, address, header, row);
  }

  static {
    readers = {
      any: (value) => (typeof value === "object" && value !== null && #anchor in value ? value.#anchor : NO_ANCHOR),
      object(value) {
        try {
          return (value as Handle).#anchor;
        } catch {
          return NO_ANCHOR;
        }
      },
      array(value) {
        try {
          return (value as Handle).#anchor;
        } catch {
          return NO_ANCHOR;
        }
      },
    };
  }
}

const anyAnchor = readers.any;
/** Faster than `anchorOf` where anything but a handle is rare. */
export const expectAnchor = readers.object;
/** A copy of `expectAnchor` with inline caches of its own, which see only arrays. */
export const expectArrayAnchor = readers.array;

export function anchorOf(value: unknown): Anchor | undefined {
  const anchor = anyAnchor(value);
  return anchor === NO_ANCHOR ? undefined : anchor;
}

/**
 * By page and cell, the handle of the latest object seen there. It holds handles strongly, because a WeakRef would keep
 * them until the thread returns to its event loop. Its size is bounded by the heap's, as cells are reused.
 */
const table: ((Anchor | undefined)[] | undefined)[] = [];

onEpochWrap(() => {
  for (const page of table) for (const anchor of page ?? []) if (anchor) anchor.epoch = anchor.arrayEpoch = NEVER;
});

export function knownAnchor(address: number, header: number): Anchor | undefined {
  const anchor = table[address >> PAGE_SHIFT]?.[(address & (PAGE_WORDS - 1)) >> 1];
  return anchor !== undefined && anchor.header === header ? anchor : undefined;
}

/** Gives a new handle its fields, as own accessors, so that spread and Object.keys see them as on a plain object. */
export function equip(handle: Handle, layout: ClassLayout): void {
  for (const [name, descriptor] of layout.properties) Object.defineProperty(handle, name, descriptor);
  // A property added later would exist in one thread only.
  Object.preventExtensions(handle);

  const anchor = expectAnchor(handle);
  while (table.length <= anchor.address >> PAGE_SHIFT) table.push(undefined);
  const page = (table[anchor.address >> PAGE_SHIFT] ??= new Array<Anchor | undefined>(PAGE_WORDS / 2).fill(undefined));
  const cell = (anchor.address & (PAGE_WORDS - 1)) >> 1;
  const replaced = page[cell];
  if (replaced !== undefined) replaced.epoch = replaced.arrayEpoch = NEVER;
  page[cell] = anchor;
}

const MAX_PHANTOMS = 1024;
const phantoms = new Map<string, object>();

function Phantom(): void {}

/** Phantoms are instances of `base`, whose class is otherwise unknown. */
export function basePhantomsOn(base: object): void {
  const refuse = (): never => {
    throw freed();
  };
  // Only the key of a private member has a # in it.
  Phantom.prototype = new Proxy(Object.create(base), {
    get: (target, key, receiver) =>
      (typeof key === "symbol" && !key.description?.includes("#")) || key === "then" || key === "constructor"
        ? Reflect.get(target, key, receiver)
        : refuse(),
    set: refuse,
  });
}

/** Stands for an object that was freed while a field still referred to it. Reading the field is no error; using this is. */
export function phantomFor(address: number, header: number): object {
  const key = `${address} ${header}`;
  let phantom = knownAnchor(address, header)?.handle ?? phantoms.get(key);
  if (phantom === undefined) {
    if (phantoms.size === MAX_PHANTOMS) phantoms.clear();
    phantoms.set(key, (phantom = Reflect.construct(Handle, [address, header, 0], Phantom) as object));
  }
  return phantom;
}
