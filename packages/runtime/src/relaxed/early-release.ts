import { isIndex, view } from "../barriers/places.js";
import { layoutAt, open } from "../barriers/references.js";
import { SharedArray } from "../collections/array.js";
import { isAboutMemory } from "../engines/facts.js";
import { hot, spilled } from "../engines/read-log.js";
import { counts, READS } from "../engines/state.js";
import { requireAnchor, type Shared } from "../objects/shared.js";
import { ensureConsistent } from "../transaction/consistency.js";
import { canForget, forgetRead } from "../transaction/forgetting.js";
import { mayRelaxReads } from "../transaction/relaxation.js";

/** The running block stops depending on what it has read of an element, or of all elements. */
export function release<T>(array: SharedArray<T>, index?: number): void;
/** The running block stops depending on what it has read of a field, or of all fields. */
export function release<T extends Shared>(object: T, field?: keyof T & string): void;
export function release(object: Shared, key?: number | string): void {
  const anchor = requireAnchor(object, "release()");
  if (!mayRelaxReads()) return;
  const isReleased =
    object instanceof SharedArray && typeof key !== "string" ? elements(object, key) : fields(open(anchor), key);
  // What the block has done so far must rest on a whole view: nothing will check these reads later.
  ensureConsistent();
  for (const [entries, count] of [
    [spilled.entries, spilled.count],
    [hot, counts[READS]],
  ] as const) {
    for (let entry = 0; entry < count; entry++) {
      const kind = entries[4 * entry + 1];
      if (isReleased(entries[4 * entry]) && isAboutMemory(kind) && canForget(kind)) forgetRead(entries, count, entry);
    }
  }
}

type Words = (address: number) => boolean;

function elements(array: Shared, index: number | undefined): Words {
  const { base, length } = view(array);
  if (index === undefined) return (address) => address >= base && address < base + length;
  return isIndex(index, length) ? (address) => address === base + index : () => false;
}

function fields(object: number, name: string | number | undefined): Words {
  const { slots, constructor } = layoutAt(object);
  // The runtime's own fields start with #.
  const chosen = [...slots].filter(([field]) => field[0] !== "#" && (name === undefined || field === name));
  if (name !== undefined && chosen.length === 0)
    throw new TypeError(`release() takes the name of a shared field, and ${constructor.name} has no "${name}".`);
  return (address) => chosen.some(([, slot]) => address === object + slot);
}
