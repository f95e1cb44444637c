// What a profiling build adds to a block: the block's description, for the wrappers in "tstm/profile".
import type { Block } from "../analysis/units.js";
import { type Code, quoted } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";
import { namedBlocks } from "./block-names.js";

function describe({ call }: Block, { analysis }: Emitter): Code {
  return quoted(JSON.stringify(namedBlocks(analysis).get(call)));
}

/** The arguments of TM_BEGIN. */
export function beginArguments(block: Block, options: Code[], emitter: Emitter): Code[] {
  return emitter.analysis.program.options.profiling ? [options[0] ?? "undefined", describe(block, emitter)] : options;
}

/** The function that runs a block whose body stays a function. */
export function runnerOf(block: Block, name: string, emitter: Emitter): Code {
  const runner = emitter.abi(name);
  return emitter.analysis.program.options.profiling
    ? emitter.call("TM_PROFILED", runner, describe(block, emitter))
    : runner;
}
