/** A repeatable source of whole numbers from 0 up to, but not including, `limit`. */
export function seededRandom(seed: number): (limit: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** A whole number below 2^30 that looks random, and depends only on `index`. */
export function scramble(index: number): number {
  const mixed = Math.imul(index ^ (index >>> 15), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 2;
}

/** One worker's part of the numbers from 0 up to, but not including, `total`. */
export function shareOf(total: number, worker: number, workers: number): [start: number, end: number] {
  return [Math.floor((total * worker) / workers), Math.floor((total * (worker + 1)) / workers)];
}

export function shuffle<T>(items: T[], random: (limit: number) => number): T[] {
  for (let last = items.length - 1; last > 0; last--) {
    const other = random(last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
  return items;
}
