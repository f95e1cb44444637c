// Reads a ProgramRequest from standard input, and writes a CompilerReply to standard output.
import { json } from "node:stream/consumers";
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "../project/input-error.js";
import { Inputs } from "../project/inputs.js";
import { findCached, lockName, storeCached } from "./cache.js";
import { withLock } from "./lock.js";
import { trace } from "./print.js";
import { type CompilerReply, encode, type ProgramRequest, type RunnableProgram } from "./runnable.js";
import { observeOwnBuild } from "./own-build.js";

async function compile(request: ProgramRequest): Promise<RunnableProgram> {
  trace(`compiling ${request.roots.map(displayPath).join(", ")}`);
  const inputs = new Inputs();
  observeOwnBuild(inputs);
  const { compileRunnable } = await import("./compile-runnable.js");
  const { program, config } = compileRunnable(request, inputs);
  storeCached(request, program, inputs.observations, config);
  return program;
}

async function answer(request: ProgramRequest): Promise<Buffer> {
  try {
    // A pool's workers all miss at once: one compiles, and the others find its result.
    const { code, ...reply } = await withLock(lockName(request), async () => findCached(request) ?? compile(request));
    return encode(reply satisfies CompilerReply, code);
  } catch (error) {
    if (error instanceof InputError) return encode({ fault: error.message } satisfies CompilerReply);
    throw error;
  }
}

// The program may have ended meanwhile.
process.stdout.on("error", () => process.exit(1));
process.stdout.write(await answer((await json(process.stdin)) as ProgramRequest));
