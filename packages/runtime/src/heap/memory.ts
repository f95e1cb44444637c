// This thread's views of the heap, and how it comes by them: founding, inheriting or joining.
import { TstmError } from "../errors.js";
import { claimThread } from "./copies.js";
import { isPortable, isWorker, workerThreads } from "./host.js";
import {
  CLOCK_KIND_INDEX,
  CONTENTION_INDEX,
  COUNTER_ADDRESS,
  DATA_PAGE_LIMIT_INDEX,
  ENGINE_INDEX,
  FIRST_COUNT,
  FIRST_PAGE_INDEX,
  FORMAT,
  FORMAT_INDEX,
  HEAP_ID_INDEX,
  OREC_COUNT,
  OREC_WORDS,
  PAGE_BYTES,
  PAGE_COUNT_INDEX,
  PAGE_RECORD_INDICES,
  PAGE_TABLE_INDEX,
  TAGGED_PAGE_COUNT_INDEX,
  TICK_ORIGIN_ADDRESS,
} from "./layout.js";
import { CLOCKS, CONTENTION_MANAGERS, ENGINES, type HeapOptions, resolveSettings } from "./settings.js";
import { checkAgreement, checkResolution, leaveReading } from "./tick.js";
import { type CompareAndSwap, compileCompareAndSwap, type WasmMemory } from "./wasm.js";

/** What passes between threads. */
export type HeapMemory = WasmMemory | SharedArrayBuffer;

interface Heap {
  readonly memory: HeapMemory;
  readonly f64: Float64Array;
  readonly i32: Int32Array;
  /** `i32` from its second element on: at `2 * address`, the word's high half, with no addition to check. */
  readonly high: Int32Array;
  readonly u16: Uint16Array;
  readonly u8: Uint8Array;
  readonly compareAndSwap: CompareAndSwap;
  /** Page n starts at address n * PAGE_WORDS; the tables fill those before the first. */
  readonly firstPage: number;
  /** The pages from here to the end hold only cells with tags. */
  readonly firstTaggedPage: number;
  readonly endPage: number;
  readonly usesTick: boolean;
}

/** Each property is added once and never changed, so that the optimizer treats the views as constants. */
export const heap = {} as Heap;

const INHERITANCE_KEY = "tstm.heap";
const SOURCE = Symbol.for("tstm.heapSource");
const WASM_PAGE_BYTES = 65536;
const MEBIBYTE = 1 << 20;

/** What a thread leaves to its workers. Starting one clones it, which runs the getter and leaves the symbol out. */
interface Inheritance {
  readonly memory?: HeapMemory;
  readonly [SOURCE]?: Source;
}
/** Gives this thread's heap, once there is one. All copies of tstm in the thread share it, so an unused one changes nothing. */
interface Source {
  provide?: () => HeapMemory;
}

const source = sourceIn(workerThreads?.getEnvironmentData(INHERITANCE_KEY) as Inheritance | undefined);
let isPrivate = false;
let hasFounded = false;

// The heap is founded no sooner than it must be.
workerThreads?.setEnvironmentData(INHERITANCE_KEY, {
  get memory(): HeapMemory | undefined {
    return hasHeap() ? publishHeap() : (source.provide?.() ?? (isWorker ? undefined : publishHeap()));
  },
  [SOURCE]: source,
} satisfies Inheritance);

function sourceIn(inheritance: Inheritance | undefined): Source {
  if (inheritance?.[SOURCE]) return inheritance[SOURCE];
  const memory = inheritance?.memory;
  return memory ? { provide: () => memory } : {};
}

export function hasHeap(): boolean {
  return "memory" in heap;
}

export function inheritsHeap(): boolean {
  return source.provide !== undefined;
}

export function isFounder(): boolean {
  return hasFounded;
}

/** True while no other thread can have this heap. */
export function isHeapPrivate(): boolean {
  return isPrivate;
}

/** The memory, for handing to another thread. */
export function publishHeap(): HeapMemory {
  ensureHeap();
  isPrivate = false;
  if (heap.usesTick) leaveReading(heap.f64);
  return heap.memory;
}

/** For starting the runtime's own workers, which change nothing by themselves. */
export function keepingHeapPrivate(start: () => void): void {
  const wasPrivate = isPrivate;
  start();
  isPrivate = wasPrivate;
}

export function ensureHeap(): void {
  if (hasHeap()) return;
  if (source.provide) return attach(source.provide());
  if (!isWorker) return found({});
  throw new TstmError(
    "NO_HEAP",
    'This worker has no heap. Import "tstm" in the thread that starts it, or send it `share(object)` ' +
      "and call `receive(token)` before it uses any shared object.",
  );
}

/** Sets the heap up. Call it before the first shared object or worker; later it throws. */
export function configure(options: HeapOptions): void {
  claimThread();
  if (hasHeap() || inheritsHeap()) {
    throw new TstmError(
      "BAD_CONFIGURATION",
      "configure() comes too late: this thread already has a heap. Call it once, in the main thread, " +
        "before the first shared object, block or worker.",
    );
  }
  found(options);
}

/** Joins `memory` if this thread has no heap yet. Returns whether `memory` is this thread's heap. */
export function joinHeap(memory: unknown): boolean {
  const id = heapIdOf(memory);
  if (id === undefined) return false;
  if (!hasHeap()) attach(source.provide?.() ?? (memory as HeapMemory));
  return id === heap.i32[HEAP_ID_INDEX];
}

function heapIdOf(memory: unknown): number | undefined {
  if (typeof SharedArrayBuffer === "undefined") return undefined;
  const buffer = typeof WebAssembly === "object" && memory instanceof WebAssembly.Memory ? memory.buffer : memory;
  if (!(buffer instanceof SharedArrayBuffer) || buffer.byteLength < 4 * PAGE_TABLE_INDEX) return undefined;
  const control = new Int32Array(buffer, 0, FIRST_PAGE_INDEX + 1);
  const [firstPage, pages] = [control[FIRST_PAGE_INDEX], control[PAGE_COUNT_INDEX]];
  const isWhole =
    pages > 0 && firstPage === pagesOfTables(pages) && (firstPage + pages) * PAGE_BYTES <= buffer.byteLength;
  return control[FORMAT_INDEX] === FORMAT && isWhole ? control[HEAP_ID_INDEX] : undefined;
}

function pagesOfTables(pages: number): number {
  return Math.ceil((4 * (PAGE_TABLE_INDEX + PAGE_RECORD_INDICES * pages)) / PAGE_BYTES);
}

function found(options: HeapOptions): void {
  const { heapBytes, engine, clock, orecs, contention } = resolveSettings(options);
  const tickOrigin = clock === "tick" ? checkResolution() : 0;
  // Write logs have room of their own, so that a full heap can still commit the block that frees something.
  const logBytes = Math.min(Math.max(heapBytes, 64 * MEBIBYTE), 512 * MEBIBYTE);
  const dataPages = Math.ceil(heapBytes / PAGE_BYTES);
  const taggedPages = orecs === "tag" ? dataPages : 0;
  const pages = dataPages + Math.ceil(logBytes / PAGE_BYTES) + taggedPages;
  const hasOrecs = !["norec", "rtc", "rtc-fc", "lock"].includes(engine);
  const firstPage = pagesOfTables(pages);

  const memory = reserve((firstPage + pages) * PAGE_BYTES + (hasOrecs ? 8 * OREC_WORDS * OREC_COUNT : 0));
  const words = new Float64Array(bufferOf(memory));
  const control = new Int32Array(bufferOf(memory));
  control[FORMAT_INDEX] = FORMAT;
  control[HEAP_ID_INDEX] = (Math.random() * 2 ** 32) | 0;
  control[PAGE_COUNT_INDEX] = pages;
  control[DATA_PAGE_LIMIT_INDEX] = dataPages;
  control[FIRST_PAGE_INDEX] = firstPage;
  control[TAGGED_PAGE_COUNT_INDEX] = taggedPages;
  control[ENGINE_INDEX] = ENGINES.indexOf(engine);
  control[CLOCK_KIND_INDEX] = CLOCKS.indexOf(clock);
  control[CONTENTION_INDEX] = CONTENTION_MANAGERS.indexOf(contention);
  words[COUNTER_ADDRESS] = FIRST_COUNT;
  words[TICK_ORIGIN_ADDRESS] = tickOrigin;
  if (clock === "tick") leaveReading(words);
  attach(memory);
  isPrivate = hasFounded = true;
}

function reserve(bytes: number): HeapMemory {
  if (typeof SharedArrayBuffer === "undefined" || globalThis.crossOriginIsolated === false) {
    throw new TstmError(
      "NOT_ISOLATED",
      "Shared memory needs a cross-origin isolated page. Serve it with the headers " +
        "`Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`.",
    );
  }
  try {
    if (isPortable || typeof WebAssembly !== "object") return new SharedArrayBuffer(bytes);
    const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    throw new TstmError(
      "BAD_CONFIGURATION",
      `The host would not reserve ${bytes} bytes (${String(error)}). Lower heapBytes in configure(), or TSTM_HEAP_BYTES.`,
    );
  }
}

function bufferOf(memory: HeapMemory): ArrayBufferLike {
  return memory instanceof SharedArrayBuffer ? memory : memory.buffer;
}

function attach(memory: HeapMemory): void {
  if (heapIdOf(memory) === undefined) {
    throw new TstmError("NO_HEAP", "The heap was set up by a version of tstm that lays it out differently.");
  }
  const buffer = bufferOf(memory);
  const i32 = new Int32Array(buffer);
  const f64 = new Float64Array(buffer);
  const usesTick = CLOCKS[i32[CLOCK_KIND_INDEX]] === "tick";
  if (usesTick) checkAgreement(f64);
  const endPage = i32[FIRST_PAGE_INDEX] + i32[PAGE_COUNT_INDEX];
  const views: Heap = {
    f64,
    i32,
    high: new Int32Array(buffer, 4),
    u16: new Uint16Array(buffer),
    u8: new Uint8Array(buffer),
    compareAndSwap:
      (memory instanceof SharedArrayBuffer ? undefined : compileCompareAndSwap(memory)) ??
      ((byteOffset, expected, replacement) => Atomics.compareExchange(i32, byteOffset >>> 2, expected, replacement)),
    firstPage: i32[FIRST_PAGE_INDEX],
    firstTaggedPage: endPage - i32[TAGGED_PAGE_COUNT_INDEX],
    endPage,
    usesTick,
    memory,
  };
  Object.assign(heap, views);
  source.provide ??= publishHeap;
}
