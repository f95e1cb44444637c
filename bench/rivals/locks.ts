// Hand-written locks on Atomics, and no lock at all.
import { setting } from "../team/contract.js";
import { loopOver } from "./loop.js";
import { mutex } from "./mutex.js";
import { readersWriter } from "./readers-writer.js";
import { chosen } from "./structures/chosen.js";
import { LINE, sharedWords } from "./structures/structure.js";

const { isUpdate, prepare, apply, applyFinely } = chosen;
const { lock, unlock } = mutex;
const { beginRead, endRead, beginWrite, endWrite } = readersWriter;
const words = sharedWords("mutex", 2 * LINE);
const AT = LINE;

const variants: Record<string, (ticket: number) => number> = {
  unsynchronized: (ticket) => apply(ticket, prepare(ticket)),
  mutex(ticket) {
    const prepared = prepare(ticket);
    lock(words, AT);
    const result = apply(ticket, prepared);
    unlock(words, AT);
    return result;
  },
  "readers-writer"(ticket) {
    const prepared = prepare(ticket);
    const writes = isUpdate(ticket);
    if (writes) beginWrite();
    else beginRead();
    const result = apply(ticket, prepared);
    if (writes) endWrite();
    else endRead();
    return result;
  },
  "fine-grained": applyFinely,
};

export const run = loopOver(variants[setting.variant!]);
export const { values } = chosen;
