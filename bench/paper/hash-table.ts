// The hash table of the paper on semantic primitives, with sizes that give the counts of its Table 2: probes that
// pass hundreds of cells, as in a table that is full of deletions.
import { atomic, root, SharedArray } from "tstm";
import { range, scramble } from "../../examples/support/numbers.js";

const CELLS = 4096;
/** So few cells have never been used. They are kept so, since they end the probes. */
const EMPTY_CELLS = 6;
/** Half of them are in the table. */
const KEYS = 4096;
const OPERATIONS = 10;
const UPDATE_PERCENT = 42;
const [EMPTY, USED, DELETED] = [0, 1, 2];

const homeOf = (key: number): number => scramble(key) % CELLS;

const isKeptEmpty = (cell: number): boolean => (cell * EMPTY_CELLS) % CELLS < EMPTY_CELLS;
const opening = {
  states: range(CELLS).map((cell): number => (isKeptEmpty(cell) ? EMPTY : DELETED)),
  keys: range(CELLS).fill(-1),
};
for (let key = 0; key < KEYS; key += 2) {
  let cell = homeOf(key);
  while (opening.states[cell] === USED) cell = (cell + 1) % CELLS;
  if (opening.states[cell] === DELETED) [opening.states[cell], opening.keys[cell]] = [USED, key];
}
const states = root("states", () => SharedArray.from(opening.states));
const keys = root("keys", () => SharedArray.from(opening.keys));

/** The key's cell, or -1. */
function find(key: number): number {
  let cell = homeOf(key);
  while (states[cell] === DELETED || (states[cell] !== EMPTY && keys[cell] !== key)) cell = (cell + 1) % CELLS;
  return states[cell] === EMPTY ? -1 : cell;
}

/** Removes the key or adds it. Returns by how much the table has grown. */
function toggle(key: number): number {
  let cell = find(key);
  if (cell >= 0) {
    states[cell] = DELETED;
    return -1;
  }
  for (cell = homeOf(key); states[cell] === USED;) cell = (cell + 1) % CELLS;
  if (states[cell] === EMPTY) return 0;
  states[cell] = USED;
  keys[cell] = key;
  return 1;
}

/** Returns what it has added to the total. */
export function transact(random: (limit: number) => number): number {
  const operations = range(OPERATIONS).map(() => ({ key: random(KEYS), isUpdate: random(100) < UPDATE_PERCENT }));
  return atomic(() => {
    let growth = 0;
    for (const { key, isUpdate } of operations) {
      if (isUpdate) growth += toggle(key);
      else find(key);
    }
    return growth;
  });
}

export function total(): number {
  const held = states.slice();
  const present = keys.slice().filter((_, cell) => held[cell] === USED);
  if (new Set(present).size < present.length) throw new Error("A key is in the table twice.");
  return present.length;
}
