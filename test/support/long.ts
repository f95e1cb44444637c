/** Set by `npm run test:long`, which has the time for the slowest tests. */
export const isLongRun = Boolean(process.env.TSTM_LONG);

/** Further variants of a test, for the long run. */
export function inLongRun<T>(...variants: T[]): T[] {
  return isLongRun ? variants : [];
}

/** False in the long run and in `npm run test:threads`, which is there to try real threads on a newer Node. */
export const isQuickRun = !isLongRun && !process.env.TSTM_THREADS;

/** Variants with real threads, for those two runs. */
export function unlessQuick<T>(...variants: T[]): T[] {
  return isQuickRun ? [] : variants;
}
