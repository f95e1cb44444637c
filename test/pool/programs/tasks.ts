import { threadId } from "node:worker_threads";
import { atomic, atomicAsync, receive, retry, share, type Token } from "tstm";
import { namedTally, Tally } from "./tally.js";

const ADDITIONS = 1000;

function addTo(tally: Tally): void {
  for (let turn = 0; turn < ADDITIONS; turn++) tally.count++;
}

/** Returns once `threads` tasks are here together, which they can only be on as many threads of one heap. */
export function meet(threads: number): number {
  const tally = namedTally();
  tally.count++;
  atomic(() => tally.count >= threads || retry());
  return threadId;
}

export function addToNamed(): void {
  addTo(namedTally());
}

export function addToToken(token: Token<Tally>): void {
  addTo(receive(token));
}

export function makeTally(name: string): Token<Tally> {
  return share(new Tally(name));
}

export function awaitRelease(token: Token<Tally>): Promise<string> {
  const tally = receive(token);
  tally.count++;
  return atomicAsync(() => (tally.isReleased ? tally.name : retry()));
}

export function failInBlock(token: Token<Tally>): void {
  const tally = receive(token);
  atomic(() => {
    tally.count = -1;
    throw new RangeError("the task failed");
  });
}

export function holdForEver(signal: Int32Array): void {
  atomic(
    () => {
      namedTally().count = -1;
      Atomics.store(signal, 0, 1);
      for (;;);
    },
    { mode: "irrevocable" },
  );
}
