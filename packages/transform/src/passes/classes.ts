// Lays out Shared classes: fields become declarations, their initializers move into the constructor,
// and `#private` members get names that every thread's handles can have.
import { posix } from "node:path";
import { ts } from "ts-morph";
import { constructorOf, type Field, isHidden } from "../analysis/shared-types.js";
import { contains, hasModifier, nameOfClass } from "../analysis/syntax.js";
import { code, type Code, joined, quoted } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { plainDeclaration } from "./by-address.js";
import { fieldPlace } from "./places.js";

const { SyntaxKind } = ts;

export const classes: Pass = {
  replace(node, emitter) {
    const { types } = emitter.analysis;
    if (isLaidOutHere(node, emitter)) return layOut(node, emitter);
    if (ts.isPrivateIdentifier(node)) return types.renamedPrivate(node) && quoted(types.renamedPrivate(node)!);
    if (ts.isPropertyDeclaration(node))
      return isField(node, node.parent, emitter) ? declared(node, emitter) : undefined;
    if (!ts.isParameter(node) || !isField(node, node.parent.parent, emitter)) return undefined;
    const decorators = (ts.getDecorators(node) ?? []).map((decorator) => [emitter.emit(decorator), " "]);
    const parts = [node.name, node.type, node.initializer].filter((part) => part !== undefined);
    return [decorators, emitter.splice(node.name.getStart(), node.end, parts)];
  },

  wrap(node, inner, emitter) {
    if (!ts.isExpressionStatement(node) || !ts.isCallExpression(node.expression)) return undefined;
    const owner =
      node.expression.expression.kind === SyntaxKind.SuperKeyword ? ts.findAncestor(node, ts.isClassLike) : undefined;
    const lines = owner && isLaidOutHere(owner, emitter) ? initializersOf(owner, emitter) : [];
    if (lines.length === 0) return undefined;
    const all = [
      inner,
      node.getText().endsWith(";") ? "" : ";",
      lines.map((line) => (emitter.layout.startsLine(node.getStart()) ? ["\n", line] : [" ", line])),
    ];
    return ts.isBlock(node.parent) ? all : code`{ ${all} }`;
  },
};

/** The accesses to renamed members that no barrier has replaced. */
export const privateNames: Pass = {
  replace(node, emitter) {
    const name = ts.isPropertyAccessExpression(node) ? emitter.analysis.types.renamedPrivate(node.name) : undefined;
    if (name === undefined || !ts.isPropertyAccessExpression(node)) return undefined;
    return code`${emitter.emit(node.expression)}${node.questionDotToken ? "?." : ""}[${quoted(name)}]`;
  },
};

/** A class that calls TM_CLASS itself has been compiled already, or was laid out by hand. */
export function isLaidOutHere(
  node: ts.Node,
  { analysis: { program, types } }: Pick<Emitter, "analysis">,
): node is ts.ClassLikeDeclaration {
  if (!types.isSharedClass(node) || !program.owns(node)) return false;
  const registers = ({ body }: ts.ClassStaticBlockDeclaration): boolean =>
    body.statements.some((statement) => {
      const call =
        ts.isExpressionStatement(statement) && ts.isCallExpression(statement.expression)
          ? statement.expression
          : undefined;
      return (
        call !== undefined &&
        program.isRuntime(program.symbolOf(call.expression)?.valueDeclaration) &&
        program.symbolOf(call.expression)!.name === "defineClass"
      );
    });
  return !node.members.filter(ts.isClassStaticBlockDeclaration).some(registers);
}

function isField(node: ts.Node, owner: ts.Node, emitter: Emitter): boolean {
  return isLaidOutHere(owner, emitter) && emitter.analysis.types.fieldsOf(owner).includes(node as Field);
}

/** The same in every thread and bundle, and free of where the project happens to lie. */
function idOf(owner: ts.ClassLikeDeclaration, emitter: Emitter): string {
  const { fileName } = emitter.file;
  const home = emitter.analysis.program.packageOf(posix.dirname(fileName));
  const path = posix.relative(home?.folder ?? posix.dirname(posix.dirname(fileName)), fileName);
  const scopes: string[] = [];
  for (let node: ts.Node = owner; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isClassLike(node)) scopes.unshift(nameOfClass(node));
    else if ((ts.isFunctionDeclaration(node) || ts.isModuleDeclaration(node)) && node.name)
      scopes.unshift(node.name.text);
  }
  return `${home?.name ? `${home.name}/` : ""}${path}#${scopes.join(".")}`;
}

function layOut(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code {
  const { layout, analysis } = emitter;
  const fields = analysis.types.fieldsOf(owner);
  const list = (chosen: Field[]): string =>
    `[${chosen.map((field) => quoted(analysis.types.storedNameOf(field) ?? "")).join(", ")}]`;
  const hidden = fields.filter(isHidden);
  const names = [list(fields.filter((field) => !isHidden(field))), ...(hidden.length > 0 ? [list(hidden)] : [])];
  const members = [
    // First, so that static members can make instances.
    code`static { ${emitter.call("TM_CLASS", "this", quoted(idOf(owner, emitter)), ...names)};${plainDeclaration(owner, emitter)} }`,
    ...fields.filter(ts.isParameter).map((field) => declared(field, emitter)),
  ];
  const constructor = constructorOf(owner) ? undefined : madeConstructor(owner, emitter);

  const open = owner.members.pos;
  const heading: ts.Node[] = [];
  ts.forEachChild(owner, (child) => void (child.end <= open && heading.push(child)));
  const bodyEnd = open + emitter.file.text.slice(open, owner.end - 1).trimEnd().length;
  const [first] = owner.members;
  const isTall = first !== undefined && layout.startsLine(first.getStart());
  return [
    emitter.splice(owner.getStart(), open, heading),
    members.map((member) => ["\n\t", member]),
    isTall || bodyEnd === open ? "" : "\n\t",
    emitter.splice(isTall ? open : (first?.getStart() ?? open), bodyEnd, owner.members),
    constructor ? ["\n\t", constructor] : "",
    "\n}",
  ];
}

function declared(field: Field, emitter: Emitter): Code {
  const { program, types } = emitter.analysis;
  const isKept = ({ kind }: ts.Node): boolean =>
    kind !== SyntaxKind.DeclareKeyword && kind !== SyntaxKind.OverrideKeyword;
  const modifiers = (ts.getModifiers(field) ?? []).filter(isKept).map((modifier) => `${modifier.getText()} `);
  const name = isHidden(field) ? quoted(types.storedNameOf(field)!) : field.name.getText();
  const type = field.type ? emitter.original(field.type) : emitter.typeNames.ofType(program.typeOf(field.name), field);
  const initializerType =
    field.type || type !== "any" || !field.initializer ? type : emitter.typeNames.ofExpression(field.initializer);
  return code`declare ${isHidden(field) ? "private " : ""}${modifiers}${name}${field.questionToken ? "?" : ""}: ${initializerType};`;
}

function initializersOf(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code[] {
  const { program, types } = emitter.analysis;
  const base = types.baseOf(owner);
  const fields = types.fieldsOf(owner);
  const mayWriteOthers = ({ initializer }: Field): boolean =>
    initializer !== undefined &&
    contains(
      initializer,
      (node) => node.kind === SyntaxKind.ThisKeyword,
      () => true,
    );
  return fields.flatMap((field, position) => {
    const name = types.storedNameOf(field) ?? "";
    // A declaration resets what a base class or an earlier initializer has put in the field.
    const mayBeSet = (base !== undefined && !program.isRuntime(base)) || fields.slice(0, position).some(mayWriteOthers);
    const resets = mayBeSet && !hasModifier(field, SyntaxKind.DeclareKeyword) && definesFields(emitter);
    const value = ts.isParameter(field)
      ? field.name.getText()
      : field.initializer
        ? emitter.argument(field.initializer)
        : resets && "undefined";
    if (value === false) return [];
    const place = fieldPlace("TM_FIELD", "this", name, types.slotsOf(owner).indexOf(name), emitter);
    return [code`${emitter.call("TM_WRITE", place, value)};`];
  });
}

function definesFields({ analysis: { program } }: Emitter): boolean {
  const { useDefineForClassFields, target = ts.ScriptTarget.ESNext } = program.project.getCompilerOptions();
  return useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022;
}

function madeConstructor(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code | undefined {
  const lines = initializersOf(owner, emitter);
  if (lines.length === 0) return undefined;
  const { checker } = emitter.analysis.program;
  const signatures = checker
    .getTypeOfSymbol(emitter.analysis.types.instanceTypeOf(owner).symbol)
    .getConstructSignatures();
  const tuples = signatures.map(({ parameters }) =>
    parameters.flatMap((parameter) => tupleElements(parameter, owner, emitter)),
  );
  const args = emitter.unusedName("args");
  const isMixin = tuples[0]?.[0] === "...any[]" || tuples.length === 0;
  const [parameters, forwarded] = isMixin
    ? [`...${args}: any[]`, `...${args}`]
    : tuples.length > 1
      ? [
          `...${args}: ${tuples.map((tuple) => `[${tuple.join(", ")}]`).join(" | ")}`,
          `...(${args} as [${tuples[0].join(", ")}])`,
        ]
      : tuples[0].length === 0
        ? ["", ""]
        : [`...${args}: [${tuples[0].join(", ")}]`, `...${args}`];
  return code`constructor(${parameters}) {\n\t\t${joined([`super(${forwarded});`, ...lines], "\n\t\t")}\n\t}`;
}

function tupleElements(parameter: ts.Symbol, at: ts.Node, emitter: Emitter): string[] {
  const { checker } = emitter.analysis.program;
  const spell = (type: ts.Type): string => emitter.typeNames.ofType(type, at).replace(/.*[|&].*/, "($&)");
  const declaration = parameter.valueDeclaration as ts.ParameterDeclaration | undefined;
  const type = checker.getTypeOfSymbol(parameter);
  if (!declaration?.dotDotDotToken)
    return [spell(type) + (declaration && checker.isOptionalParameter(declaration) ? "?" : "")];
  if (!checker.isTupleType(type)) return [`...${spell(type.getNumberIndexType() ?? checker.getAnyType())}[]`];
  const { elementFlags } = (type as ts.TupleTypeReference).target;
  return checker.getTypeArguments(type as ts.TypeReference).map((item, index) => {
    if (elementFlags[index] & ts.ElementFlags.Variable) return `...${spell(item)}[]`;
    return spell(item) + (elementFlags[index] & ts.ElementFlags.Optional ? "?" : "");
  });
}
