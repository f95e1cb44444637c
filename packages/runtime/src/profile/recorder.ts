// Times and counts this thread's outermost attempts. The clock is read around the bookkeeping, which so stays out of the times.
import { BITS, FORM_MASK, GROUP, NOTHING, PINNED, REFERENCE } from "../engines/facts.js";
import { FAILED_INCREMENT, probe, type UndoReason } from "../engines/probe.js";
import { hot, isLogging, spilled } from "../engines/read-log.js";
import { counts, READS, tx, WRITES } from "../engines/state.js";
import { FREE, INCREMENT, kindOf, WHOLE_INCREMENT } from "../engines/write-log.js";
import { workerThreads } from "../heap/host.js";
import { heap } from "../heap/memory.js";
import { COMMITS, thread } from "../heap/threads.js";
import { addCell, type BlockSource, CELLS_KEY, Counter, type Subject } from "../profile-cells.js";
import { nameOfWord } from "./field-names.js";

interface Block {
  readonly key: string;
  readonly name: string;
  readonly counters: Float64Array;
  /** By the name of the next block to commit. */
  readonly transitions: Map<string, Float64Array>;
  readonly fields: Map<string, Float64Array>;
}

/** In milliseconds. A shorter gap is not worth asking whether the event loop slept in it. */
const LONG_GAP = 0.05;
/** One descheduling outlasts thousands of small blocks, so a typical time counts no interval as longer than this. */
const OUTLIER = 0.02;

const buffer = workerThreads?.getEnvironmentData(CELLS_KEY) as SharedArrayBuffer | undefined;
const clock: Performance & { nodeTiming?: { idleTime: number } } = performance;
const blocks = new Map<string, Block>();
const gaps = addCell(buffer, { kind: "thread" });

let running: Block | undefined;
let lastEntered: Block | undefined;
let lastCommitted: Block | undefined;
/** Why the last attempt was undone, if it was. */
let lastUndo: UndoReason | undefined;
/** Fields of an object, since a module's variable would box each new number. */
const attempt = { start: NaN, bodyEnd: NaN, commitStart: NaN, previousEnd: NaN, distance: 0, idle: 0, commits: 0 };
const logged = { reads: 0, writes: 0, compares: 0, increments: 0 };

probe.beforeUndo = noteUndo;

function blockFor(key: string): Block {
  let block = lastEntered?.key === key ? lastEntered : blocks.get(key);
  if (block === undefined) {
    const source = JSON.parse(key) as BlockSource;
    const counters = addCell(buffer, { kind: "block", block: source });
    blocks.set(key, (block = { key, name: source.name, counters, transitions: new Map(), fields: new Map() }));
  }
  return block;
}

function addCellTo(cells: Map<string, Float64Array>, name: string, subject: Subject): Float64Array {
  const cell = addCell(buffer, subject);
  cells.set(name, cell);
  return cell;
}

/** Call it once the block has begun. */
export function enterBlock(key: string): void {
  if (tx.depth > 1) return void blockFor(key).counters[Counter.nested]++;
  noteIfCommitted();
  noteGap(clock.now() - attempt.previousEnd);
  running = lastEntered = blockFor(key);
  // In a calm there would be no read log to look at.
  tx.calm = 0;
  if (!isLogging()) counts[READS] = 0;
  probe.failedAddress = probe.failedKind = probe.promotions = 0;
  attempt.commits = heap.f64[thread.record + COMMITS];
  attempt.start = clock.now();
}

/** Waiting is no part of the run, and backing off is time that the block lost. */
function noteGap(gap: number): void {
  const idle = gap < LONG_GAP ? attempt.idle : (clock.nodeTiming?.idleTime ?? 0);
  if (lastUndo === "conflict") lastEntered!.counters[Counter.lostTime] += gap;
  else if (lastEntered !== undefined && lastUndo !== "retry") {
    attempt.distance += gap;
    gaps[Counter.count]++;
    gaps[Counter.time] += Math.max(gap - (idle - attempt.idle), 0);
  }
  attempt.idle = idle;
}

/** Call it before the outermost block's commit, which empties the logs. */
export function leaveBody(): void {
  attempt.bodyEnd = clock.now();
  logged.reads = logged.writes = logged.compares = logged.increments = 0;
  countReads(spilled.entries, spilled.count);
  countReads(hot, counts[READS]);
  for (let entry = 0; entry < counts[WRITES]; entry++) {
    const kind = kindOf(entry);
    if (kind !== FREE) logged.writes++;
    if (kind === INCREMENT || kind === WHOLE_INCREMENT) logged.increments++;
  }
  attempt.commitStart = clock.now();
}

function countReads(entries: Int32Array, count: number): void {
  for (let entry = 0; entry < count; entry++) {
    const kind = entries[4 * entry + 1];
    if ((kind & FORM_MASK) === GROUP || (kind & FORM_MASK) === NOTHING) continue;
    logged.reads++;
    // A pinned comparison is the runtime's own, of an array's length.
    if (isComparison(kind) && (kind & PINNED) === 0) logged.compares++;
  }
}

function isComparison(kind: number): boolean {
  return (kind & FORM_MASK) !== BITS && (kind & FORM_MASK) !== REFERENCE;
}

/** It goes by the thread's count of commits, as an action of `afterCommit` can start a block before the commit returns. */
export function noteIfCommitted(): void {
  if (running === undefined || heap.f64[thread.record + COMMITS] === attempt.commits) return;
  const end = clock.now();
  const { counters, name } = running;
  counters[Counter.count]++;
  counters[Counter.time] += attempt.bodyEnd - attempt.start;
  counters[Counter.commitTime] += end - attempt.commitStart;
  counters[Counter.typicalTime] += Math.min(attempt.bodyEnd - attempt.start, OUTLIER);
  counters[Counter.typicalCommitTime] += Math.min(end - attempt.commitStart, OUTLIER);
  counters[Counter.reads] += logged.reads;
  counters[Counter.writes] += logged.writes;
  counters[Counter.compares] += logged.compares;
  counters[Counter.increments] += logged.increments;
  counters[Counter.promotions] += probe.promotions;
  if (lastCommitted !== undefined) {
    const { transitions, name: from } = lastCommitted;
    const transition = transitions.get(name) ?? addCellTo(transitions, name, { kind: "transition", from, to: name });
    transition[Counter.count]++;
    transition[Counter.time] += attempt.distance;
    transition[Counter.typicalTime] += Math.min(attempt.distance, OUTLIER);
  }
  lastCommitted = running;
  attempt.distance = 0;
  finishAttempt(undefined);
}

function noteUndo(reason: UndoReason): void {
  noteIfCommitted();
  // An access outside any block is a transaction too.
  if (running === undefined) return;
  const { counters, fields, name } = running;
  counters[Counter.lostTime] += clock.now() - attempt.start;
  counters[Counter[reason === "conflict" ? causeOfConflict() : reason]]++;
  if (reason === "conflict") {
    const field = nameOfWord(probe.failedAddress);
    (fields.get(field) ?? addCellTo(fields, field, { kind: "field", block: name, field }))[Counter.count]++;
  }
  finishAttempt(reason);
}

function causeOfConflict(): "read" | "compare" | "increment" {
  if (probe.failedKind === FAILED_INCREMENT) return "increment";
  return isComparison(probe.failedKind) ? "compare" : "read";
}

function finishAttempt(undo: UndoReason | undefined): void {
  running = undefined;
  lastUndo = undo;
  attempt.previousEnd = clock.now();
}
