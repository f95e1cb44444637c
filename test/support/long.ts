/** Set by `npm run test:long`, which has the time for the slowest tests. */
export const isLongRun = Boolean(process.env.TSTM_LONG);

/** Further variants of a test, for the long run. */
export function inLongRun<T>(...variants: T[]): T[] {
  return isLongRun ? variants : [];
}
