// A rollup plugin that makes V8 see the runtime's top-level names as constants.
import { createHash } from "node:crypto";
import { walk } from "estree-walker";
import MagicString from "magic-string";

const NUMERIC_NAME = /^[A-Z][A-Z0-9_$]*$/;
const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "**": (a, b) => a ** b,
  "|": (a, b) => a | b,
  "<<": (a, b) => a << b,
};

function evaluate(node, known) {
  if (node.type === "Literal") return typeof node.value === "number" ? node.value : NaN;
  if (node.type === "Identifier") return known.get(node.name) ?? NaN;
  if (node.type === "UnaryExpression" && node.operator === "-") return -evaluate(node.argument, known);
  if (node.type !== "BinaryExpression") return NaN;
  const [left, right] = [evaluate(node.left, known), evaluate(node.right, known)];
  return Number.isNaN(left + right) ? NaN : (OPERATORS[node.operator]?.(left, right) ?? NaN);
}

/** The optimizer inlines by the size of the bytecode, and a named number takes three times the room of a literal. */
function inlineNumbers(program, text) {
  const known = new Map();
  for (const { id, init } of program.body.flatMap(({ kind, declarations }) => (kind === "const" ? declarations : []))) {
    const value = NUMERIC_NAME.test(id.name ?? "") ? evaluate(init, known) : NaN;
    if (Number.isFinite(value)) known.set(id.name, value);
  }
  walk(program, {
    enter(node, parent, key) {
      if (node.type === "ExportSpecifier") return this.skip();
      const isName = key === "id" || ((key === "property" || key === "key") && !parent.computed);
      if (node.type !== "Identifier" || !known.has(node.name) || isName) return;
      text.overwrite(
        node.start,
        node.end,
        `${parent.shorthand ? `${node.name}: ` : ""}(${known.get(node.name)} /* ${node.name} */)`,
      );
    },
  });
}

/** A function declaration is reassignable, so every call checks it. At the top, a constant is as good as hoisted. */
function freezeFunctions(program, text) {
  let previousEnd = 0;
  for (const { type, id, start, end } of program.body) {
    if (type === "FunctionDeclaration") {
      const rest = text.slice(id.end, end);
      text.prepend(`${text.slice(previousEnd, start)}const ${id.name} = ${text.slice(start, id.start)}${rest};`);
      text.remove(previousEnd, end);
    }
    previousEnd = end;
  }
}

const SPARE_REGISTERS = Array.from({ length: 96 }, (_, index) => `spare$${index}`).join(",");

/** What a mark in a function's comment puts at the start of its body. None of it ever runs. */
const PROLOGUES = {
  // V8 inlines no function of more than 460 bytes of bytecode. Otherwise a block's rare paths are compiled into it, which
  // takes a tenth of a second each time that a branch of theirs runs for the first time and discards the optimized code.
  "@outOfLine": `if (NEVER_TRUE) return [${Array(100).fill("this")}];`,
  // A large frame, and no bytecode. Code that inlines the function checks on entry that the stack has room for that frame,
  // and so for a later call, even once an exception has replaced its own frame by the interpreter's larger one.
  "@reservesStack": `if (false) { var ${SPARE_REGISTERS}; [${SPARE_REGISTERS}]; }`,
};

function addPrologues(programOrClassBody, code, text) {
  let previousEnd = programOrClassBody.start;
  for (const { type, body, value, start, end } of programOrClassBody.body) {
    if (type === "ClassDeclaration") addPrologues(body, code, text);
    const block = { FunctionDeclaration: body, MethodDefinition: value?.body }[type];
    for (const [mark, prologue] of Object.entries(PROLOGUES))
      if (block && code.slice(previousEnd, start).includes(mark)) text.appendLeft(block.start + 1, prologue);
    previousEnd = end;
  }
}

/**
 * Puts the module's code into a function. An exported name lives in a cell, which even its own module has to load; and
 * esbuild and Vite turn a module's constants into variables, while V8 folds whatever a function never reassigns.
 * The function runs once in a thread: a further copy of this very build, such as a library's own, exports what the first made.
 */
function enclose(program, text) {
  const exports = program.body.filter(({ type }) => type === "ExportNamedDeclaration");
  const specifiers = exports.flatMap((declaration) => declaration.specifiers);
  for (const { start, end } of exports) text.remove(start, end);
  const copies = specifiers.map((_, index) => `export$${index}`);
  const build = createHash("sha256").update(text.original).digest("hex").slice(0, 16);
  return [
    `const [${copies.join(", ")}] = globalThis[Symbol.for("tstm.build.${build}")] ??= (() => {`,
    // A minifier would drop the padding if it knew this value.
    `const NEVER_TRUE = "tstm.never" in Math;`,
    text,
    `return [${specifiers.map(({ local }) => local.name).join(", ")}];`,
    "})();",
    `export { ${specifiers.map(({ exported }, index) => `${copies[index]} as ${exported.name}`).join(", ")} };`,
  ].join("\n");
}

export const constantBundle = {
  name: "constant-bundle",
  renderChunk(code, { isEntry }) {
    if (isEntry) return null;
    const program = this.parse(code);
    const text = new MagicString(code);
    inlineNumbers(program, text);
    addPrologues(program, code, text);
    freezeFunctions(program, text);
    return enclose(program, text);
  },
};
