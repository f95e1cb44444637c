// Private instances of the runtime on one heap. Each is a thread to the others, and one can act in the middle of another's block.
import { runtimeWith } from "../../interleavings/runtime.js";

const unchanged = runtimeWith();

/** Returns a function that adds a thread to a new heap. `change` is a pattern in the built runtime, and its replacement. */
export function newHeap(env = {}, change = undefined) {
  const load = change ? runtimeWith(change) : unchanged;
  let memory;
  return () => {
    const runtime = load({ TSTM_HEAP_BYTES: String(1 << 22), ...env });
    if (memory) runtime.joinHeap(memory);
    runtime.ensureReady();
    memory = runtime.publishHeap();
    return runtime;
  };
}
