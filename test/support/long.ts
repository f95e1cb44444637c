/** Further variants of a test, which only `npm run test:long` has the time for. */
export function inLongRun<T>(...variants: T[]): T[] {
  return process.env.TSTM_LONG ? variants : [];
}
