// Counters that many threads raise at once, and that never wrap. One is a number that is raised by adding one to its bits:
// that always makes it larger, and from FIRST_COUNT on, larger by exactly one. Reading it is a plain load.
import { heap } from "./memory.js";
import { compileIncrement, type Increment } from "./wasm.js";

const chosen = {} as { increment?: Increment };

/** Sequentially consistent. Returns the new count. */
export function raiseCounter(address: number): number {
  return (chosen.increment ??= chooseIncrement())(8 * address);
}

function chooseIncrement(): Increment {
  const compiled = heap.memory instanceof SharedArrayBuffer ? undefined : compileIncrement(heap.memory);
  if (compiled) return compiled;
  const words = new BigInt64Array(heap.f64.buffer);
  const bits = new BigInt64Array(1);
  const count = new Float64Array(bits.buffer);
  return (byteOffset) => {
    bits[0] = Atomics.add(words, byteOffset / 8, 1n) + 1n;
    return count[0];
  };
}
