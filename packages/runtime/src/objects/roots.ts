// The heap's named objects: a fixed table of chains, whose links hold a name and an object.
import { read, readInteger } from "../barriers/reading.js";
import { compare } from "../barriers/comparing.js";
import { tryOpen } from "../barriers/references.js";
import { write } from "../barriers/writing.js";
import { EQ } from "../engines/facts.js";
import { tx } from "../engines/state.js";
import { ROOT_BUCKETS, ROOTS_ADDRESS } from "../heap/layout.js";
import { allocateStorage, isFreedHere } from "../transaction/allocations.js";
import { runBlock, transact } from "../transaction/blocks.js";
import { IRREVOCABLE } from "../transaction/options.js";
import { anchorOf } from "./handles.js";
import { requireAnchor, type Shared } from "./shared.js";

const NEXT = 1;
const NAME = 2;
const OBJECT = 3;

/** The heap's one object of this name. Of all threads that ask, exactly one `create` takes effect. */
export function root<T extends Shared>(name: string, create: () => T): T {
  if (typeof name !== "string" || typeof create !== "function") {
    throw new TypeError("root() takes a name, and a function that makes the object.");
  }
  const found = transact(lookUp, name);
  // Outside a block, `create` runs once in all, so it may do what it likes.
  return (found ?? runBlock(() => lookUp(name) ?? enter(name, create()), tx.depth > 0 ? undefined : IRREVOCABLE)) as T;
}

function bucketOf(name: string): number {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = (Math.imul(hash, 31) + name.charCodeAt(i)) | 0;
  return ROOTS_ADDRESS + (hash & (ROOT_BUCKETS - 1));
}

function findLink(name: string): number {
  let link = readInteger(bucketOf(name));
  while (link !== 0 && !compare(EQ, link + NAME, name)) link = readInteger(link + NEXT);
  return link;
}

/** A root that was freed counts as absent. */
function lookUp(name: string): unknown {
  const link = findLink(name);
  const anchor = link === 0 ? undefined : anchorOf(read(link + OBJECT));
  return anchor !== undefined && tryOpen(anchor) && !isFreedHere(anchor.address) ? anchor.handle : undefined;
}

function enter(name: string, object: Shared): Shared {
  requireAnchor(object, `The result of root("${name}", create)`);
  let link = findLink(name);
  if (link === 0) {
    link = allocateStorage(3);
    write(link + NEXT, readInteger(bucketOf(name)));
    write(link + NAME, name);
    write(bucketOf(name), link);
  }
  write(link + OBJECT, object);
  return object;
}
