import { GCProfiler, getHeapStatistics } from "node:v8";

/** Returns a function that gives the bytes allocated on this thread's heap since: its growth, and all that was collected. */
export function meterAllocation(): () => number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  return () => {
    const growth = getHeapStatistics().used_heap_size - before;
    const collections = profiler.stop().statistics;
    return collections.reduce(
      (bytes, { beforeGC, afterGC }) =>
        bytes + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      growth,
    );
  };
}
