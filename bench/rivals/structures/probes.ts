import { probes } from "../../team/rules.js";
import { mutex } from "../mutex.js";
import { LINE, sharedWords, type Structure } from "./structure.js";

const { KEYS, CELLS, SEGMENTS, EMPTY, LOOKUPS, CHANGES } = probes;
const { isUpdate, keyOf, adds, isThereAtFirst, segmentOf, homeOf, after, distance } = probes;
const { lock, unlock } = mutex;

let isNew = false;
const words = sharedWords("probes", CELLS, () => (isNew = true));
const locks = sharedWords("segments", SEGMENTS * LINE);

const find = (key: number): number => {
  let cell = homeOf(key);
  for (let held; (held = words[cell]) !== key && held !== EMPTY;) cell = after(cell);
  return cell;
};

const has = (key: number): number => (words[find(key)] === key ? 1 : 0);

const closeGap = (gap: number): void => {
  for (let cell = after(gap), held; (held = words[cell]) !== EMPTY; cell = after(cell)) {
    if (distance(homeOf(held), cell) >= distance(gap, cell)) {
      words[gap] = held;
      gap = cell;
    }
  }
  words[gap] = EMPTY;
};

/** Returns by how much the set has grown. */
const put = (key: number, isWanted: boolean): number => {
  const cell = find(key);
  if ((words[cell] === key) === isWanted) return 0;
  if (isWanted) words[cell] = key;
  else closeGap(cell);
  return isWanted ? 1 : -1;
};

const apply = (ticket: number): number => {
  let sum = 0;
  if (isUpdate(ticket)) for (let turn = 0; turn < CHANGES; turn++) sum += put(keyOf(ticket, turn), adds(ticket, turn));
  else for (let turn = 0; turn < LOOKUPS; turn++) sum += has(keyOf(ticket, turn));
  return sum;
};

if (isNew) {
  words.fill(EMPTY);
  for (let key = 0; key < KEYS; key++) put(key, isThereAtFirst(key));
}

const lowestLock = (segments: number): number => LINE * (31 - Math.clz32(segments & ~(segments - 1)));

export const structure: Structure = {
  isUpdate,
  apply,
  /** Locks the keys' segments, in rising order. */
  applyFinely(ticket) {
    const keys = isUpdate(ticket) ? CHANGES : LOOKUPS;
    let segments = 0;
    for (let turn = 0; turn < keys; turn++) segments |= 1 << segmentOf(keyOf(ticket, turn));
    for (let left = segments; left !== 0; left &= (left - 1) | 0) lock(locks, lowestLock(left));
    const result = apply(ticket);
    for (let left = segments; left !== 0; left &= (left - 1) | 0) unlock(locks, lowestLock(left));
    return result;
  },
  values: () => Array.from({ length: KEYS }, (_, key) => has(key)),
};
