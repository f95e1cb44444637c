// Every diagnostic of the compiler. docs/diagnostics.md is generated from this: `npm run docs`.
import type { ts } from "ts-morph";
import type { Diagnostic, Span } from "./diagnostic.js";

export interface Entry {
  readonly code: number;
  readonly severity: Diagnostic["severity"];
  /** `{0}` and `{1}` stand for the details. */
  readonly message: string;
  readonly help: string;
}

const error = (code: number, message: string, help: string): Entry => ({ code, severity: "error", message, help });
const warning = (code: number, message: string, help: string): Entry => ({ code, severity: "warning", message, help });

export const MAX_SOURCE_DEPTH = 500;
/** In characters. */
export const MAX_SOURCE_LENGTH = 16_000_000;

const VALUES = "numbers, bigints, strings, booleans, null, undefined and instances of Shared classes";

export const catalogue = {
  syntax: error(1001, "{0}", "Correct the syntax."),
  tooDeep: error(
    1002,
    "This file is nested too deeply to compile.",
    `Split its longest expression, or its longest chain of calls or of \`else if\`. The limit is ${MAX_SOURCE_DEPTH} levels.`,
  ),
  tooLarge: error(
    1003,
    "This file is too large to compile.",
    `Split it, or move its data to a JSON file. The limit is ${MAX_SOURCE_LENGTH / 1e6} million characters.`,
  ),

  fieldType: error(
    2001,
    "The field {0} cannot be shared: it can hold {1}.",
    `Shared memory holds ${VALUES}. Use a SharedArray, a SharedMap or a Shared class for data, and a method for a function.`,
  ),
  typeArgument: error(2002, "{0} cannot be shared: it would hold {1}.", `Shared memory holds ${VALUES}.`),
  member: error(
    2003,
    "A Shared class cannot have {0}.",
    "Use a plain field, or a getter and a setter over one. For open-ended keys, use a SharedMap.",
  ),
  shadowedInitializer: error(
    2004,
    "This initializer uses {0}, and the constructor declares that name too.",
    "Initializers of a Shared class run inside its constructor. Rename one of the two.",
  ),
  superCall: error(
    2005,
    "In a Shared class with initializers, super() must be a statement of its own.",
    "Move the call out of the expression.",
  ),
  deleted: error(2006, "{0} is shared, so it cannot be deleted.", "Assign undefined, or use splice() or a SharedMap."),
  arrayKeys: error(
    2007,
    "The indices of a SharedArray are not properties, so {0} would see none.",
    "Use for...of, keys(), entries() or slice().",
  ),

  cloned: warning(
    2008,
    "{0} is shared, but the other thread gets a plain copy of it.",
    "Send share(object), and call receive(token) there.",
  ),

  irreversible: error(
    3001,
    "A block can run more than once, but {0} cannot be undone.",
    'Return a value and act on it after the block, move this into afterCommit(() => ...), or pass { mode: "irrevocable" }.',
  ),
  unknownEffect: warning(
    3002,
    "A block can run more than once, and the effects of {0} are unknown.",
    'If it changes nothing, put /** @transactionSafe */ on it or list it in the option "transactionSafe". ' +
      'Otherwise move it into afterCommit(() => ...), or pass { mode: "irrevocable" }.',
  ),
  pausingBody: error(
    3003,
    "The body of a block cannot be {0}.",
    "Await before or after the block. To wait in retry() without blocking the thread, give atomicAsync a synchronous body.",
  ),
  blockFunctionAsValue: error(
    3004,
    "{0} is used as a value, so the compiler cannot find its blocks.",
    "Call it directly, or pass a function that does: (body) => atomic(body).",
  ),
  writeInReadOnly: error(
    3005,
    "A read-only block cannot reach {0}, which writes to shared memory.",
    'Remove mode: "readOnly", or move the write out.',
  ),
  nestedOutermost: error(
    3006,
    "{0} must be outermost, but runs inside this block.",
    "Call it after the block, or from afterCommit(() => ...).",
  ),
  outerIterator: error(
    3007,
    "A block can run more than once, but {0} cannot be rewound.",
    "Make the iterator inside the block, or copy its items into an array first.",
  ),
  pausingAssignment: error(
    3008,
    "A compound assignment to shared memory is one transaction, so its right side cannot pause.",
    "Put the awaited or yielded value in a variable first.",
  ),
  spreadArguments: error(
    3009,
    "The compiler cannot find this block's body and options in a spread.",
    "Pass them as plain arguments.",
  ),
  mayBeIrreversible: warning(
    3010,
    "A block can run more than once, and may reach {0}, which cannot be undone.",
    "The chain of calls shows how. If that cannot happen here, put /** @transactionSafe */ on a function in it. " +
      'Otherwise move it into afterCommit(() => ...), or pass { mode: "irrevocable" }.',
  ),
  earlyRemoval: warning(
    3011,
    "If this block is undone after {0}, a loop that is under way over the same collection starts again.",
    "A block also clones, compares or prints this Map or Set, or calls a method that it has taken from elsewhere, so " +
      "the removal cannot wait for the commit. Loop over a copy, or do the other thing outside blocks.",
  ),

  staleProfile: warning(
    4001,
    "The profile is stale: {0}. Record it again with tstm profile.",
    "Until then, blocks that the profile does not describe are not merged.",
  ),

  settings: error(5001, "{0}", "Correct tstm's entry in the tsconfig, or the file that the message names."),
  outputSetting: error(
    5002,
    "This file uses tstm, which cannot be emitted with {0}.",
    'Set "target" to ES2015 or later, and "outDir" in place of "outFile".',
  ),
  unbuiltWorker: warning(
    5003,
    "The worker {0} is not a source of this project, so it is not built.",
    'List it in the tsconfig\'s "files" or "include", or name the JavaScript that another project makes of it.',
  ),
} satisfies Record<string, Entry>;

export interface Step {
  readonly node: ts.Node;
  readonly text: string;
}

export function spanAt(file: ts.SourceFile, start: number, length: number): Span {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  return { file: file.fileName, start, length, line: line + 1, column: character + 1 };
}

export function spanOf(node: ts.Node): Span {
  return spanAt(node.getSourceFile(), node.getStart(), node.getWidth());
}

export function diagnose(
  { code, severity, message, help }: Entry,
  span: Span,
  details: string[] = [],
  chain: readonly Step[] = [],
): Diagnostic {
  return {
    ...span,
    code,
    severity,
    message: message.replace(/\{(\d)\}/g, (_, index: string) => details[Number(index)]),
    chain: chain.map(({ node, text }) => ({ ...spanOf(node), text })),
    help,
  };
}
