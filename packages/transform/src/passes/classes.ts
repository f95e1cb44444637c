// Lays out Shared classes: fields become declarations, and their initializers move into the constructor.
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
    if (isLaidOutHere(node, emitter)) return layOut(node, emitter);
    if (isTargetInInitializer(node, emitter)) return "(undefined as any)";
    if (ts.isPropertyDeclaration(node))
      return isField(node, node.parent, emitter) ? declared(node, emitter) : undefined;
    if (!ts.isParameter(node) || !isField(node, node.parent.parent, emitter)) return undefined;
    const decorators = (ts.getDecorators(node) ?? []).map((decorator) => [emitter.emit(decorator), " "]);
    const parts = [node.name, node.type, node.initializer].filter((part) => part !== undefined);
    return [decorators, emitter.splice(node.name.getStart(), node.end, parts)];
  },

  wrap(node, inner, emitter) {
    const call = ts.isExpressionStatement(node) ? node.expression : node;
    if (!ts.isCallExpression(call) || call.expression.kind !== SyntaxKind.SuperKeyword) return undefined;
    if (call === node && ts.isExpressionStatement(node.parent)) return undefined;
    const owner = ts.findAncestor(node, ts.isConstructorDeclaration)?.parent;
    const steps = owner && isLaidOutHere(owner, emitter) ? initializersOf(owner, emitter) : [];
    if (steps.length === 0) return undefined;
    if (call === node) return code`(${joined([inner, ...steps, "this"], ", ")})`;
    const lines = steps.map((step) => [step, ";"]);
    const all = [
      inner,
      node.getText().endsWith(";") ? "" : ";",
      lines.map((line) => (emitter.layout.startsLine(node.getStart()) ? ["\n", line] : [" ", line])),
    ];
    return ts.isBlock(node.parent) ? all : code`{ ${all} }`;
  },
};

/** `new.target` is undefined in an initializer, and has to stay so in the constructor. */
function isTargetInInitializer(node: ts.Node, emitter: Emitter): boolean {
  if (!ts.isMetaProperty(node) || node.keywordToken !== SyntaxKind.NewKeyword) return false;
  const bindsIt = (outer: ts.Node): boolean =>
    ts.isClassElement(outer) || (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer));
  const holder = ts.findAncestor(node, bindsIt);
  return holder !== undefined && isField(holder, holder.parent, emitter);
}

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
  const { layout, analysis, privateKeys } = emitter;
  const fields = analysis.types.fieldsOf(owner);
  const names = fields.filter((field) => !isHidden(field)).map((field) => analysis.types.storedNameOf(field) ?? "");
  const privates = analysis.types.privateMembersOf(owner);
  const brand = privates.length > 0 ? privateKeys.brandOf(owner) : undefined;
  const [hidden, methods] = [true, false].map((wanted) =>
    privates.filter((member) => ts.isPropertyDeclaration(member) === wanted).map((member) => privateKeys.of(member)),
  );
  const description = [
    `[${names.map(quoted).join(", ")}]`,
    ...(brand ? [`[${hidden.join(", ")}]`, brand] : []),
    ...(methods.length > 0 ? [`[${methods.join(", ")}]`] : []),
  ];
  const members = [
    // First, so that static members can make instances.
    code`static { ${emitter.call("TM_CLASS", "this", quoted(idOf(owner, emitter)), ...description)};${plainDeclaration(owner, emitter)} }`,
    ...(brand ? [`declare private [${brand}]: this;`] : []),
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
  const { program } = emitter.analysis;
  const isKept = ({ kind }: ts.Node): boolean =>
    kind !== SyntaxKind.DeclareKeyword && kind !== SyntaxKind.OverrideKeyword;
  // Not `readonly` for a private one: TypeScript lets a constructor assign that only on a bare `this`.
  const modifiers = isHidden(field)
    ? "private "
    : (ts.getModifiers(field) ?? []).filter(isKept).map((modifier) => `${modifier.getText()} `);
  const name = isHidden(field) ? `[${emitter.privateKeys.of(field as ts.ClassElement)}]` : field.name.getText();
  const type = field.type ? emitter.original(field.type) : emitter.typeNames.ofType(program.typeOf(field.name), field);
  const initializerType =
    field.type || type !== "any" || !field.initializer ? type : emitter.typeNames.ofExpression(field.initializer);
  return code`declare ${modifiers}${name}${field.questionToken ? "?" : ""}: ${initializerType};`;
}

function initializersOf(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code[] {
  const { types } = emitter.analysis;
  const fields = types.fieldsOf(owner);
  const mayWriteOthers = ({ initializer }: Field): boolean =>
    initializer !== undefined &&
    contains(
      initializer,
      (node) => node.kind === SyntaxKind.ThisKeyword,
      () => true,
    );
  const { privateKeys } = emitter;
  const add = (...inputs: Code[]): Code => emitter.call("TM_ADD_PRIVATE", "this", ...inputs);
  const branding = types.privateMembersOf(owner).length > 0 ? [add(privateKeys.brandOf(owner))] : [];
  const steps = fields.flatMap((field, position) => {
    if (ts.isPropertyDeclaration(field) && isHidden(field))
      return [add(privateKeys.of(field), ...(field.initializer ? [emitter.argument(field.initializer)] : []))];
    const name = types.storedNameOf(field) ?? "";
    // A declaration resets what a base class or an earlier initializer has put in the field.
    const mayBeSet = !types.extendsSharedItself(owner) || fields.slice(0, position).some(mayWriteOthers);
    const resets = mayBeSet && !hasModifier(field, SyntaxKind.DeclareKeyword) && definesFields(emitter);
    const value = ts.isParameter(field)
      ? field.name.getText()
      : field.initializer
        ? emitter.argument(field.initializer)
        : resets && "undefined";
    if (value === false) return [];
    const place = fieldPlace("TM_FIELD", "this", name, types.slotsOf(owner).indexOf(name), emitter);
    return [emitter.call("TM_WRITE", place, value)];
  });
  return [...branding, ...steps];
}

function definesFields({ analysis: { program } }: Emitter): boolean {
  const { useDefineForClassFields, target = ts.ScriptTarget.ESNext } = program.project.getCompilerOptions();
  return useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022;
}

function madeConstructor(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code | undefined {
  const lines = initializersOf(owner, emitter).map((step) => [step, ";"]);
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
      : emitter.analysis.types.extendsSharedItself(owner)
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
