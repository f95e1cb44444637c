// Assembles a WebAssembly module with one export, compare-and-swap, which costs half of Atomics.compareExchange.

export type CompareAndSwap = (byteOffset: number, expected: number, replacement: number) => number;

const I32 = 0x7f;
const FUNCTION_TYPE = 0x60;
const SHARED_WITH_MAXIMUM = 0x03;
const MAXIMUM_PAGES_LEB128 = [0x80, 0x80, 0x04];
const [TYPE_SECTION, IMPORT_SECTION, FUNCTION_SECTION, EXPORT_SECTION, CODE_SECTION] = [1, 2, 3, 7, 10];
const [FUNCTION_KIND, MEMORY_KIND] = [0, 2];
const LOCAL_GET = 0x20;
const I32_ATOMIC_CMPXCHG = [0xfe, 0x48, /* log2 of the alignment */ 2, /* offset */ 0];
const END = 0x0b;

// Every length here is under 128, so it is its own LEB128 encoding.
const sized = (bytes: number[]): number[] => [bytes.length, ...bytes];
const text = (name: string): number[] => sized([...name].map((letter) => letter.charCodeAt(0)));
const sectionOfOne = (id: number, item: number[]): number[] => [id, ...sized([1, ...item])];

function assemble(): Uint8Array<ArrayBuffer> {
  const noLocals = 0;
  return new Uint8Array([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...sectionOfOne(TYPE_SECTION, [FUNCTION_TYPE, ...sized([I32, I32, I32]), ...sized([I32])]),
    ...sectionOfOne(IMPORT_SECTION, [
      ...text("heap"),
      ...text("memory"),
      ...[MEMORY_KIND, SHARED_WITH_MAXIMUM, 1, ...MAXIMUM_PAGES_LEB128],
    ]),
    ...sectionOfOne(FUNCTION_SECTION, [0]),
    ...sectionOfOne(EXPORT_SECTION, [...text("compareAndSwap"), FUNCTION_KIND, 0]),
    ...sectionOfOne(
      CODE_SECTION,
      sized([noLocals, LOCAL_GET, 0, LOCAL_GET, 1, LOCAL_GET, 2, ...I32_ATOMIC_CMPXCHG, END]),
    ),
  ]);
}

/** Undefined where a page's policy forbids compiling WebAssembly. */
export function compileCompareAndSwap(memory: WebAssembly.Memory): CompareAndSwap | undefined {
  try {
    const instance = new WebAssembly.Instance(new WebAssembly.Module(assemble()), { heap: { memory } });
    return instance.exports.compareAndSwap as CompareAndSwap;
  } catch {
    return undefined;
  }
}
