// The process's clock, for the scheduled threads. Only readings move it, and several in a row tie.
const READINGS_PER_NANOSECOND = 4;

/** `readings` is one shared word. The result stands in for both `process.hrtime` and `Date`. */
export function sharedClock(readings, beforeReading = () => {}) {
  const nanoseconds = () => Math.floor(readings[0] / READINGS_PER_NANOSECOND);
  return {
    hrtime() {
      beforeReading();
      readings[0]++;
      return [0, nanoseconds()];
    },
    now: () => nanoseconds() / 1e6,
    /** So that the same readings tie in every run of a plan. */
    startAfresh: () => void (readings[0] = (nanoseconds() + 1) * READINGS_PER_NANOSECOND),
  };
}
