// Runs a loop's turns, or a sequence's statements, in batches. The code stands once, inside a loop that goes back to the
// last checkpoint when a batch has been undone: shared memory and objects are undone by the runtime, and variables here.
import { posix } from "node:path";
import { ts } from "ts-morph";
import { BLOCKS, type Query } from "../analysis/queries.js";
import { type Loop, type Region, withLabels } from "../analysis/regions.js";
import { isInside, writerOf } from "../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { spanOf } from "../diagnostics/catalogue.js";
import { moved } from "./blocks.js";
import { assignedOuterVariables, keep } from "./own-state/variables.js";
import { planBatchViews } from "./redundancy.js";

/** A variable, and the one that holds its value at the last checkpoint. */
interface Checkpoint {
  readonly name: string;
  readonly saved: string;
  /** Its type may be narrowed, so the saved value must neither be checked nor widen it. */
  readonly isLoose: boolean;
}

interface Names {
  readonly label: string;
  readonly turns: string;
}

export const coalesce: Pass = {
  replace(node, emitter) {
    const { units, reach } = emitter.analysis;
    if (!ts.isStatement(node) || emitter.merged.has(node)) return undefined;
    let inner: ts.Statement = node;
    while (ts.isLabeledStatement(inner)) inner = inner.statement;
    const region = units.regionAt(inner) ?? units.sequenceAround(node);
    if (region === undefined || !reach.isMerged(region)) return undefined;
    if (region.kind === "loop") return withLabels(inner) === node ? mergedLoop(region, emitter) : undefined;
    return node === region.node ? mergedSequence(region, emitter) : undefined;
  },
};

function checkpointOf(name: ts.Identifier, emitter: Emitter): Checkpoint {
  const { program } = emitter.analysis;
  const variable = program.variableOf(name)!;
  const mayBeUnassigned = ts.isVariableDeclaration(variable) && variable.initializer === undefined;
  const type = program.typeOf(variable.name);
  return {
    name: name.text,
    saved: emitter.newVariable(`saved${name.text[0].toUpperCase()}${name.text.slice(1)}`),
    isLoose: mayBeUnassigned || type.isUnion() || (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0,
  };
}

const MAY_REACH_BLOCK: Query = { ...BLOCKS, follows: () => true };

/** Whether the region can start before the variable's declaration has run, when reading the variable would throw. */
function mayBeUndeclared(
  name: ts.Identifier,
  region: Region,
  { analysis: { program, reach, units } }: Emitter,
): boolean {
  const variable = program.variableOf(name)!;
  const statement = ts.findAncestor(variable, ts.isStatement)!;
  if (!(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Let) || !ts.isVariableStatement(statement)) return false;
  const scope = statement.parent as ts.Block | ts.CaseClause;
  if (statement.end > region.node.pos || ts.isCaseOrDefaultClause(scope)) return true;
  // The region's function is hoisted, so code above the declaration can call it.
  return (
    units.frameOf(variable) !== units.frameOf(name) &&
    scope.statements.some((earlier) => earlier.end <= statement.end && reach.does(earlier, MAY_REACH_BLOCK))
  );
}

/** The variables that the region assigns: those to copy at each checkpoint, and statements that save the others. */
function savedVariables(region: Region, emitter: Emitter): { checkpoints: Checkpoint[]; keeps: Code[] } {
  const names = assignedOuterVariables(region.node, emitter);
  const undeclared = names.filter((name) => mayBeUndeclared(name, region, emitter));
  return {
    checkpoints: names.filter((name) => !undeclared.includes(name)).map((name) => checkpointOf(name, emitter)),
    keeps: undeclared.map((name) => code`${keep(name, emitter)};\n\t\t`),
  };
}

/** `statements` start at two levels below the region's line. A sequence has no `names`, as it runs only once. */
function batchLoop(
  region: Region,
  names: Names | undefined,
  checkpoints: Checkpoint[],
  statements: Code,
  emitter: Emitter,
): Code {
  const { options } = emitter.analysis.program;
  const [loop, error] = [emitter.newVariable("loop"), emitter.unusedName("error")];
  const { line, column } = spanOf(region.node);
  const place = quoted(`${posix.basename(emitter.file.fileName)}:${line}:${column}`);
  const factor = region.kind === "sequence" ? ["2"] : options.coalesce === "dynamic" ? [] : [String(options.factor)];
  const saves = checkpoints.map(({ name, saved, isLoose }) =>
    isLoose ? `${saved}: unknown = ${name}!` : `${saved} = ${name}`,
  );
  const restores = checkpoints.map(({ name, saved, isLoose }) => `${name} = ${saved}${isLoose ? " as never" : ""}; `);
  return [
    code`${names ? `${names.label}: ` : ""}for (const ${loop} = ${emitter.call("TM_LOOP", place, ...factor)}; ; ) {`,
    saves.length > 0 ? `\n\tconst ${saves.join(", ")};` : "",
    code`\n\t${names ? `let ${names.turns} = ` : ""}${emitter.call("TM_BATCH", loop)};`,
    code`\n\ttry {\n\t\t${statements}\n\t\tbreak;`,
    code`\n\t} catch (${error}) {\n\t\t${emitter.call("TM_UNMERGE", loop, error)};`,
    code`\n\t} finally {\n\t\tif (!${emitter.call("TM_BATCH_END", loop, ...(names ? [names.turns] : []))}) { ${restores}continue; }`,
    "\n\t}\n}",
  ];
}

function mergedLoop(region: Region, emitter: Emitter): Code {
  const loop = region.node as Loop;
  const outer = withLabels(loop);
  const names = { label: emitter.newVariable("batches"), turns: emitter.newVariable("turns") };
  const { checkpoints, keeps } = savedVariables(region, emitter);
  const views = planBatchViews(loop, emitter).map((view) => [view, "\n\t\t"]);
  const before: Code[] = [];
  /** The loop's body, after the test for the end of the batch and after `lines`. */
  const turn = (lines: Code[], beforeLeaving: string = ""): Code => {
    const leave = beforeLeaving ? `{ ${beforeLeaving}continue ${names.label}; }` : `continue ${names.label};`;
    const all = [
      code`if (--${names.turns} < 0 || ${emitter.call("TM_OVERDUE")}) ${leave}`,
      ...lines,
      moved(emitter.emit(loop.statement), loop.getStart(), loop, 1, emitter),
    ];
    return code`{${all.map((line) => ["\n\t", line])}\n}`;
  };

  let turning: Code;
  if (ts.isForOfStatement(loop)) {
    const [items, index] = [emitter.newVariable("items"), emitter.newVariable("index")];
    before.push(code`const ${items} = ${emitter.argument(loop.expression)};`, `let ${index} = 0;`);
    checkpoints.push({ name: index, saved: emitter.newVariable("savedIndex"), isLoose: false });
    const [hasItem, item] = itemAccess(loop, items, index, emitter);
    turning = code`for (; ; ${index}++) ${turn([code`if (!(${hasItem})) break;`, code`${emitter.emit(loop.initializer)} = ${item};`])}`;
  } else if (ts.isDoStatement(loop)) {
    turning = code`do ${turn([])} while (${emitter.emit(loop.expression)});`;
  } else {
    const { initializer, incrementor, condition } = ts.isForStatement(loop)
      ? loop
      : { condition: (loop as ts.WhileStatement).expression, initializer: undefined, incrementor: undefined };
    if (initializer)
      before.push(
        ts.isExpression(initializer) ? code`void (${emitter.emit(initializer)});` : code`${emitter.emit(initializer)};`,
      );
    // A variable with a binding for each turn passes from batch to batch through another.
    const carried = [...capturedBindings(initializer, emitter)].flatMap(([name, declared]) => {
      if (!emitter.analysis.program.referencesTo(declared).some(writerOf)) return [];
      // It has no checkpoint yet if only a closure or a block assigns it.
      if (!checkpoints.some((each) => each.name === name)) checkpoints.push(checkpointOf(declared, emitter));
      const position = checkpoints.findIndex((each) => each.name === name);
      const carrier = emitter.newVariable(`${name}Carried`);
      const type = emitter.typeNames.ofType(emitter.analysis.program.typeOf(declared), declared);
      before.push(`let ${carrier}: ${type} = ${name};`);
      checkpoints[position] = { ...checkpoints[position], name: carrier };
      return [{ binding: `${name}: ${type} = ${carrier}`, handOver: `${carrier} = ${name}; ` }];
    });
    const head = carried.length === 0 ? "" : `let ${carried.map(({ binding }) => binding).join(", ")}`;
    const test =
      condition && condition.kind !== ts.SyntaxKind.TrueKeyword
        ? [code`if (!(${emitter.emit(condition)})) break;`]
        : [];
    turning = code`for (${head}; ; ${incrementor ? emitter.emit(incrementor) : ""}) ${turn(test, carried.map(({ handOver }) => handOver).join(""))}`;
  }

  const labelled = [
    { start: outer.getStart(), end: loop.getStart() },
    moved(turning, loop.getStart(), outer, 2, emitter),
  ];
  const whole = batchLoop(region, names, checkpoints, [keeps, views, labelled], emitter);
  if (before.length === 0) return whole;
  return code`{${before.map((line) => ["\n\t", line])}\n\t${moved(whole, outer.getStart(), outer, 1, emitter)}\n}`;
}

/** The loop's own variables, if a closure may keep one: each turn then needs bindings of its own, as `for` gives. */
function capturedBindings(
  initializer: ts.ForInitializer | undefined,
  { analysis: { program, units } }: Emitter,
): Map<string, ts.Identifier> {
  const names: ts.Identifier[] = [];
  const collect = ({ name }: ts.VariableDeclaration | ts.BindingElement): void => {
    if (ts.isIdentifier(name)) names.push(name);
    else for (const element of name.elements) if (ts.isBindingElement(element)) collect(element);
  };
  if (initializer && ts.isVariableDeclarationList(initializer) && initializer.flags & ts.NodeFlags.Let)
    initializer.declarations.forEach(collect);
  const outlivesTurn = (use: ts.Node): boolean => {
    let unit = units.activationOf(use);
    while (units.blockWithBody(unit)?.api === "atomic" || ts.isBinaryExpression(unit)) unit = units.activationOf(unit);
    return unit !== initializer!.parent && !isInside(use, initializer!);
  };
  return new Map(
    names.filter((name) => program.referencesTo(name).some(outlivesTurn)).map((name) => [name.text, name]),
  );
}

/** An array's iterator looks at the length at every step, so an index does the same. */
function itemAccess(
  loop: ts.ForOfStatement,
  items: string,
  index: string,
  emitter: Emitter,
): [hasItem: Code, item: Code] {
  const { program, types } = emitter.analysis;
  if (!types.isSharedArray(program.typeOf(loop.expression)))
    return [`${index} < ${items}.length`, `${items}[${index}]`];
  const length = emitter.call("TM_LENGTH", items);
  const hasItem = program.options.semantic
    ? emitter.call("TM_GT", length, index)
    : code`${index} < ${emitter.call("TM_READ", length)}`;
  return [hasItem, emitter.typedCall("TM_READ", `(typeof ${items})[number]`, emitter.call("TM_ELEMENT", items, index))];
}

function mergedSequence(region: Region, emitter: Emitter): Code {
  const { program } = emitter.analysis;
  const statements = region.parts as ts.Statement[];
  const [first, last] = [statements[0], statements.at(-1)!];
  const isUsedOutside = ({ name }: ts.VariableDeclaration): boolean =>
    program
      .referencesTo(name as ts.Identifier)
      .some((use) => !statements.some((statement) => isInside(use, statement)));
  const movedOut = statements
    .filter(ts.isVariableStatement)
    .filter(({ declarationList }) => declarationList.declarations.some(isUsedOutside));
  const declarations = movedOut.flatMap(({ declarationList }) =>
    declarationList.declarations.map(
      ({ name }) => `let ${name.getText()}!: ${emitter.typeNames.ofType(program.typeOf(name), name)};\n`,
    ),
  );
  const emitStatement = (statement: ts.Node): Code => {
    emitter.merged.add(statement);
    if (!movedOut.includes(statement as ts.VariableStatement)) return emitter.emit(statement);
    const assignments = (statement as ts.VariableStatement).declarationList.declarations.map(
      ({ name, initializer }) =>
        code`${name.getText()} = ${initializer ? emitter.emit(initializer) : "undefined as never"};`,
    );
    return { node: statement, code: joined(assignments, " ") };
  };
  const text = moved(
    emitter.splice(first.getStart(), last.end, statements, emitStatement),
    first.getStart(),
    first,
    2,
    emitter,
  );
  const { checkpoints, keeps } = savedVariables(region, emitter);
  emitter.coversUpTo.set(first, last.end);
  return [declarations, batchLoop(region, undefined, checkpoints, [keeps, text], emitter)];
}
