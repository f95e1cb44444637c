// Names the word that lost a conflict. Memory does not say who owns a collection's storage, but the read log does.
import { BITS, FORM_MASK, REFERENCE } from "../engines/facts.js";
import { hot, hotNumbers, spilled } from "../engines/read-log.js";
import { counts, READS } from "../engines/state.js";
import { blockWords, cellAround } from "../heap/allocator.js";
import { PAGE_WORDS } from "../heap/layout.js";
import { heap } from "../heap/memory.js";
import { isLive } from "../heap/words.js";
import { type ClassLayout, layoutOfNumber } from "../objects/classes.js";

const UNKNOWN = "(freed or internal memory)";
/** Storage can hang from storage, and on a torn view in a circle. */
const MAX_STEPS = 48;

/** `Account.balance`; for a collection's items `Bank.accounts[]`, or `SharedArray[]` if the block did not read its holder. */
export function nameOfWord(address: number, steps: number = 0): string {
  if (address === 0 || steps > MAX_STEPS) return UNKNOWN;
  const cell = cellAround(address);
  const layout = layoutOfCell(cell);
  if (layout === undefined) {
    const owner = ownerOfStorage(address);
    return owner === 0 ? UNKNOWN : `${nameOfCollection(owner, steps)}[]`;
  }
  const [field] = [...layout.slots].find(([, slot]) => slot === address - cell) ?? [];
  if (field === undefined) return UNKNOWN;
  // The runtime's own fields start with #.
  return field[0] === "#"
    ? `${nameOfCollection(cell, steps)}.${field.slice(1)}`
    : `${layout.constructor.name}.${field}`;
}

function layoutOfCell(cell: number): ClassLayout | undefined {
  if (cell === 0 || !isLive(heap.i32[2 * cell + 1])) return undefined;
  try {
    return layoutOfNumber(heap.i32[2 * cell]);
  } catch {
    return undefined; // Reused meanwhile, for a class that this thread has not loaded.
  }
}

function nameOfCollection(object: number, steps: number): string {
  const holder = findRead((kind, low) => kind === REFERENCE && low === object);
  const name = nameOfWord(holder, steps + 1);
  return name === UNKNOWN ? (layoutOfCell(object)?.constructor.name ?? UNKNOWN) : name;
}

/** The object from which the attempt came to the storage around `address`, or 0. */
function ownerOfStorage(address: number): number {
  for (let steps = 0; steps < MAX_STEPS && address !== 0; steps++) {
    const cell = cellAround(address);
    if (layoutOfCell(cell)) return cell;
    const inner = address;
    const isStart = (value: number): boolean =>
      cell === 0 ? value % PAGE_WORDS === 0 && value < inner && inner < value + blockWords(value) : value === cell;
    // A trie negates its links to branches, and does not log the link to its root, which never changes.
    address = findRead((form, _, value) => form === BITS && isStart(Math.abs(value))) || ownSlotWhere(isStart);
  }
  return 0;
}

/** A slot of the runtime's own with a matching value, in an object that the attempt has opened; or 0. */
function ownSlotWhere(matches: (value: number) => boolean): number {
  let found = 0;
  findRead((form, low, _, address) => {
    const object = cellAround(form === REFERENCE ? low : address);
    for (const [name, slot] of layoutOfCell(object)?.slots ?? [])
      if (name[0] === "#" && matches(heap.f64[object + slot])) found = object + slot;
    return found !== 0;
  });
  return found;
}

/** The address of the first matching entry of the read log, or 0. */
function findRead(matches: (form: number, low: number, value: number, address: number) => boolean): number {
  for (const { entries, numbers, count } of [spilled, { entries: hot, numbers: hotNumbers, count: counts[READS] }]) {
    for (let entry = 0; entry < count; entry++) {
      const address = entries[4 * entry];
      if (matches(entries[4 * entry + 1] & FORM_MASK, entries[4 * entry + 2], numbers[2 * entry + 1], address))
        return address;
    }
  }
  return 0;
}
