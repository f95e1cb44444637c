import { atomic, receive, retry, type SharedMap, type SharedQueue, type Token } from "tstm";
import { type Bank, namedBank } from "./bank.js";
import { failureOf } from "./failure.js";

/** How long a block goes on after the page has set out to write, so that the page has to wait for it. */
const HOLD_MILLISECONDS = 50;

/** A worker that is busy from its first moment never gets it. */
async function getWebLock(): Promise<void> {
  while ((await navigator.locks.query()).held!.length === 0);
}

function stay(): never {
  postMessage("started");
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

const jobs = {
  /** Returns how many transfers it made. */
  transferWhileOpen(token: Token<Bank>): number {
    const bank = receive(token);
    let turns = 0;
    do {
      bank.transfer(turns++);
      if (turns === 1) postMessage("started");
    } while (bank.isOpen);
    return turns;
  },

  findsSameRoot: (token: Token<Bank>): boolean => receive(token) === namedBank(),

  /** Enters each word's length in the map, and then queues the word. */
  measure(words: string[], map: Token<SharedMap<string, number>>, queue: Token<SharedQueue<string>>): void {
    for (const word of words) {
      receive(map).set(word, word.length);
      receive(queue).put(word);
    }
  },

  useWithoutToken: () => failureOf(namedBank),

  close(token: Token<Bank>): void {
    const bank = receive(token);
    atomic(() => {
      bank.isOpen = false;
      bank.notice = "closed by a worker";
    });
  },

  /** Announces its start only as it falls asleep, so that the page has to wake it. */
  awaitClosing(token: Token<Bank>): string {
    const bank = receive(token);
    Atomics.wait = new Proxy(Atomics.wait, {
      apply(wait, self, args) {
        postMessage("started");
        return Reflect.apply(wait, self, args);
      },
    });
    return atomic(() => (bank.isOpen ? retry() : bank.notice));
  },

  async holdForEver(token: Token<Bank>): Promise<void> {
    await getWebLock();
    const bank = receive(token);
    atomic(
      () => {
        bank.notice = "never committed";
        stay();
      },
      { mode: "irrevocable" },
    );
  },

  /** A commit's first atomic store to the heap is the one that releases a lock. */
  async stopInCommit(token: Token<Bank>): Promise<void> {
    await getWebLock();
    const bank = receive(token);
    // After this it has a page for the string, and so no other store to make.
    bank.notice = "closed by a worker";
    // The runtime calls this itself, so it must not be compiled to call the runtime.
    const spy = new Function("store", "stay", "return (...args) => (args[0].length > 1 ? stay() : store(...args));");
    Atomics.store = spy(Atomics.store, stay);
    atomic(() => {
      bank.transfer(1);
      bank.notice = "committed by the dead";
    });
  },

  /** Loses to the page until it has priority, and then keeps that until the page has written once more. */
  loseAgainAndAgain(token: Token<Bank>, turns: Int32Array): void {
    const bank = receive(token);
    // The compiler cannot see this getter, and so lets an ordinary block wait in it.
    const hide = new Function("read", "return { get writes() { read(); } };");
    const page = hide(() => {
      const written = Atomics.load(turns, 0);
      postMessage("started");
      while (Atomics.load(turns, 0) === written) Atomics.wait(turns, 0, written);
    }) as { readonly writes: undefined };
    atomic(() => {
      bank.notice = `${bank.transfers} transfers`;
      return page.writes;
    });
  },

  /** Signs the notice in an irrevocable block that stays open until after the page has raised `pageIsWriting`. */
  signSlowly(token: Token<Bank>, pageIsWriting: Int32Array): void {
    const bank = receive(token);
    atomic(
      () => {
        const notice = bank.notice;
        postMessage("started");
        Atomics.wait(pageIsWriting, 0, 0);
        Atomics.wait(pageIsWriting, 0, 1, HOLD_MILLISECONDS);
        bank.notice = `${notice}worker `;
      },
      { mode: "irrevocable" },
    );
  },
};

export type Jobs = typeof jobs;

onmessage = async ({ data }: MessageEvent<{ name: keyof Jobs; args: unknown[] }>) => {
  try {
    postMessage({ result: await Reflect.apply(jobs[data.name], jobs, data.args) });
  } catch (error) {
    postMessage({ error });
  }
};
