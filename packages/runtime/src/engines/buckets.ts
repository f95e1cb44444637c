// Where the indices of long logs keep an address. Neighbours in the heap are neighbours in the table, so that a block which
// walks through much memory does not miss the cache at every step.
const GROUP_BITS = 6;
const GROUP_WORDS = 1 << GROUP_BITS;

/** `size` is a power of two. */
export function firstBucket(address: number, size: number): number {
  const group = Math.imul(address >> GROUP_BITS, 0x9e3779b1) >>> (Math.clz32(size) + 1);
  return (group + (address & (GROUP_WORDS - 1))) & (size - 1);
}

/** The step clears a whole group, and is odd, so that it comes to every bucket. */
export function nextBucket(bucket: number, size: number): number {
  return (bucket + GROUP_WORDS + 1) & (size - 1);
}
