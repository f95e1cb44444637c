// Reads a ProgramRequest from standard input, and writes a CompilerReply to standard output.
import { json } from "node:stream/consumers";
import { displayPath } from "../diagnostics/format.js";
import { faultOfInput } from "../project/input-error.js";
import { Inputs } from "../project/inputs.js";
import { findCached, lockName, storeCached } from "./cache.js";
import { withLock } from "./lock.js";
import { preloadTypeScript } from "./preload-typescript.js";
import { trace } from "./print.js";
import { type CompilerReply, encode, pack, type ProgramRequest } from "./runnable.js";
import { observeOwnBuild } from "./own-build.js";

async function compile(request: ProgramRequest): Promise<Uint8Array> {
  trace(`compiling ${request.roots.map(displayPath).join(", ")}`);
  const inputs = new Inputs();
  observeOwnBuild(inputs);
  preloadTypeScript("run");
  const { compileRunnable } = await import("./compile-runnable.js");
  const { program, config } = compileRunnable(request, inputs);
  const bytes = pack(program);
  storeCached(request, bytes, inputs.observations, config);
  return bytes;
}

async function answer(request: ProgramRequest): Promise<Buffer> {
  try {
    // A pool's workers all miss at once: one compiles, and the others find its result.
    const bytes = await withLock(lockName(request), async () => findCached(request)?.bytes ?? compile(request));
    return encode({} satisfies CompilerReply, bytes);
  } catch (error) {
    const fault = faultOfInput(error);
    if (fault === undefined) throw error;
    return encode({ fault } satisfies CompilerReply);
  }
}

// The program may have ended meanwhile.
process.stdout.on("error", () => process.exit(1));
process.stdout.write(await answer((await json(process.stdin)) as ProgramRequest));
