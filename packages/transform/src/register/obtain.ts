import { fileURLToPath } from "node:url";
import { findCached } from "./cache.js";
import { LoadError } from "./print.js";
import { type CompilerReply, decode, type PackedProgram, type ProgramRequest } from "./runnable.js";

/** From the cache, or else from the compiler. */
export function obtainProgram(request: ProgramRequest): PackedProgram {
  return findCached(request) ?? compileApart(request);
}

/** In a process of its own the type checker serves `require` too, and neither fills nor slows the program's heap. */
function compileApart(request: ProgramRequest): PackedProgram {
  // A cached start has no need of it.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const { status, signal, error, stdout } = spawnSync(
    process.execPath,
    [fileURLToPath(new URL("compiler-process.js", import.meta.url))],
    {
      input: JSON.stringify(request),
      stdio: ["pipe", "pipe", "inherit"],
      env: { ...process.env, NODE_OPTIONS: "" },
      maxBuffer: Infinity,
    },
  );
  if (status !== 0)
    throw new LoadError(`tstm: the compiler failed (${error?.message ?? signal ?? `exit code ${status}`})`);
  const shared = Buffer.from(new SharedArrayBuffer(stdout.length));
  shared.set(stdout);
  const [{ fault }, bytes] = decode<CompilerReply>(shared);
  if (fault !== undefined) throw new LoadError(`tstm: ${fault}`);
  return { bytes, roots: request.roots };
}
