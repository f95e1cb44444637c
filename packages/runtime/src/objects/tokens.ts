import { confirmAlive } from "../barriers/logging.js";
import { handleAt, openUnfreed } from "../barriers/references.js";
import { freed, TstmError } from "../errors.js";
import { cellAround } from "../heap/allocator.js";
import { PAGE_SHIFT } from "../heap/layout.js";
import { heap, type HeapMemory, joinHeap, publishHeap } from "../heap/memory.js";
import { isLive } from "../heap/words.js";
import { isFreedHere } from "../transaction/allocations.js";
import { transact } from "../transaction/blocks.js";
import { requireAnchor, type Shared } from "./shared.js";

/** A reference that survives structured clone: postMessage, workerData, a worker pool's task. */
export interface Token<T extends Shared> {
  readonly tokenOf?: T;
}

interface TokenData {
  readonly memory: HeapMemory;
  readonly address: number;
  readonly header: number;
}

export function share<T extends Shared>(object: T): Token<T> {
  const anchor = requireAnchor(object, "share()");
  const data: TokenData = { address: transact(openUnfreed, anchor), header: anchor.header, memory: publishHeap() };
  return data as Token<T>;
}

/** The object behind a token. A thread that has no heap yet joins the token's heap. */
export function receive<T extends Shared>(token: Token<T>): T {
  const { memory, address, header } = (token ?? {}) as TokenData;
  if (!Number.isInteger(address) || !Number.isInteger(header) || (header | 0) !== header || !isLive(header)) {
    throw new TstmError(
      "BAD_TOKEN",
      "receive() takes a token from share(), passed by structured clone and not as JSON.",
    );
  }
  if (!joinHeap(memory)) {
    throw new TstmError("BAD_TOKEN", "This token has lost its memory, or belongs to another heap than this thread's.");
  }
  if (address < heap.firstPage << PAGE_SHIFT || address >= heap.endPage << PAGE_SHIFT) {
    throw new TstmError("BAD_TOKEN", "This token points outside the heap.");
  }
  return transact(objectAt, address, header) as T;
}

/** Only a live object's cell starts with such a word, so a forged token can at worst name a real object. */
function objectAt(address: number, header: number): object {
  if (cellAround(address) !== address || !confirmAlive(address, header) || isFreedHere(address)) throw freed();
  return handleAt(address);
}
