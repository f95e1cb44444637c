const FLAGS = [
  // V8's own limits are 920 and 4600 bytes of bytecode, which four or five barriers use up.
  "--max-inlined-bytecode-size-cumulative=4000",
  "--max-inlined-bytecode-size-absolute=8000",
  // A loop's second copy has hardly run when V8 optimizes it, and V8 would never come back to inline its barriers.
  "--min-inlining-frequency=0.001",
  // Otherwise V8 does not record what a function's first call does, and discards optimized code on meeting that again.
  "--no-lazy-feedback-allocation",
];

/** Suits the optimizer to compiled blocks, in every thread. A value on node's command line stands. */
export function tuneOptimizer(): void {
  // Workers have no need of it.
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  const nameOf = (flag: string): string => flag.replaceAll("_", "-").replace(/^--(no-?)?|=.*/g, "");
  const given = process.execArgv.map(nameOf);
  for (const flag of FLAGS) if (!given.includes(nameOf(flag))) setFlagsFromString(flag);
}
