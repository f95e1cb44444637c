// Preloaded, it makes the monotonic clock tick in steps of CLOCK_STEP nanoseconds, and run CLOCK_SKEW seconds behind in workers.
const { hrtime, env } = process;
const skew = process.getBuiltinModule("node:worker_threads").isMainThread ? 0 : Number(env.CLOCK_SKEW ?? 0);

function distorted() {
  const [seconds, nanoseconds] = hrtime();
  return [seconds - skew, nanoseconds - (nanoseconds % Number(env.CLOCK_STEP ?? 1))];
}

process.hrtime = env.CLOCK_STEP === "none" ? undefined : Object.assign(distorted, hrtime);
