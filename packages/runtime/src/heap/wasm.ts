// Assembles WebAssembly modules of one atomic instruction each, which cost half of what Atomics does, or less.

/** WebAssembly.Memory, which a project without the DOM's types cannot name. */
export interface WasmMemory {
  readonly buffer: ArrayBufferLike;
}
export type CompareAndSwap = (byteOffset: number, expected: number, replacement: number) => number;
/** Adds one to the bits of a 64-bit word, and returns the new word as a number. */
export type Increment = (byteOffset: number) => number;

const [I32, F64] = [0x7f, 0x7c];
const FUNCTION_TYPE = 0x60;
const SHARED_WITH_MAXIMUM = 0x03;
const MAXIMUM_PAGES_LEB128 = [0x80, 0x80, 0x04];
const [TYPE_SECTION, IMPORT_SECTION, FUNCTION_SECTION, EXPORT_SECTION, CODE_SECTION] = [1, 2, 3, 7, 10];
const [FUNCTION_KIND, MEMORY_KIND] = [0, 2];
const [LOCAL_GET, I64_CONST, I64_ADD, F64_REINTERPRET_I64, END] = [0x20, 0x42, 0x7c, 0xbf, 0x0b];
const I32_ATOMIC_CMPXCHG = [0xfe, 0x48, /* log2 of the alignment */ 2, /* offset */ 0];
const I64_ATOMIC_ADD = [0xfe, 0x1f, 3, 0];

// Every length here is under 128, so it is its own LEB128 encoding.
const sized = (bytes: number[]): number[] => [bytes.length, ...bytes];
const text = (name: string): number[] => sized([...name].map((letter) => letter.charCodeAt(0)));
const sectionOfOne = (id: number, item: number[]): number[] => [id, ...sized([1, ...item])];

/** Undefined where a page's policy forbids compiling WebAssembly. */
function compile(memory: WasmMemory, parameters: number[], result: number, body: number[]): unknown {
  const noLocals = 0;
  const bytes = new Uint8Array([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...sectionOfOne(TYPE_SECTION, [FUNCTION_TYPE, ...sized(parameters), ...sized([result])]),
    ...sectionOfOne(IMPORT_SECTION, [
      ...text("heap"),
      ...text("memory"),
      ...[MEMORY_KIND, SHARED_WITH_MAXIMUM, 1, ...MAXIMUM_PAGES_LEB128],
    ]),
    ...sectionOfOne(FUNCTION_SECTION, [0]),
    ...sectionOfOne(EXPORT_SECTION, [...text("run"), FUNCTION_KIND, 0]),
    ...sectionOfOne(CODE_SECTION, sized([noLocals, ...body, END])),
  ]);
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { heap: { memory: memory as WebAssembly.Memory } })
      .exports.run;
  } catch {
    return undefined;
  }
}

export function compileCompareAndSwap(memory: WasmMemory): CompareAndSwap | undefined {
  const body = [LOCAL_GET, 0, LOCAL_GET, 1, LOCAL_GET, 2, ...I32_ATOMIC_CMPXCHG];
  return compile(memory, [I32, I32, I32], I32, body) as CompareAndSwap | undefined;
}

export function compileIncrement(memory: WasmMemory): Increment | undefined {
  const body = [LOCAL_GET, 0, I64_CONST, 1, ...I64_ATOMIC_ADD, I64_CONST, 1, I64_ADD, F64_REINTERPRET_I64];
  return compile(memory, [I32], F64, body) as Increment | undefined;
}
