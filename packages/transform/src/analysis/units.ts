// Blocks, and the units of code that the call graph connects.
import { ts } from "ts-morph";
import type { RegionReport } from "../report.js";
import { callsBack } from "./built-ins/behaviour.js";
import { originOf } from "./built-ins/origins.js";
import { type Targets, unitOfValue } from "./calls/targets.js";
import type { Program } from "./program.js";
import type { Region } from "./regions.js";
import type { Relevance } from "./relevance.js";
import type { SharedTypes } from "./shared-types.js";
import {
  callTaking,
  canPause,
  hasBody,
  isAccess,
  isCompoundAssignment,
  isFunctionValue,
  isStatic,
  keyOf,
  looksEffectful,
  memoize,
  unwrap,
  walk,
} from "./syntax.js";

/**
 * A function; a class, which stands for its field initializers; a compound assignment to shared memory outside a block,
 * which stands for its right side; a region, whose batches can be undone by themselves; or a file, for its top level.
 */
export type Unit = ts.Node;

export type BlockFunction = "atomic" | "atomicAsync" | "orElse";

export interface Block {
  readonly call: ts.CallExpression;
  readonly api: BlockFunction;
  readonly bodies: readonly ts.Expression[];
  readonly options: ts.Expression | undefined;
  readonly mode: NonNullable<RegionReport["mode"]>;
  readonly isOutermost: boolean;
}

/** The built-in classes whose methods call a function before they return, and never later. */
const EAGER_OWNERS = /^(Readonly)?(\w*Array|Map|Set)(Constructor)?$|^(String|JSON|ObjectConstructor)$/;

export class Units {
  readonly #regions = new Map<ts.Node, Region>();
  readonly #regionsByPart = new Map<ts.Node, Region>();

  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly relevance: Relevance,
    private readonly targets: Targets,
    regions: readonly Region[],
  ) {
    for (const region of regions) {
      this.#regions.set(region.node, region);
      for (const part of region.parts) this.#regionsByPart.set(part, region);
    }
  }

  regionAt(node: ts.Node): Region | undefined {
    return this.#regions.get(node);
  }

  /** The sequence of which this is one of the statements. */
  sequenceAround(statement: ts.Node): Region | undefined {
    const region = this.#regionsByPart.get(statement);
    return region?.kind === "sequence" ? region : undefined;
  }

  /** The activation that holds the node's variables: regions do not count. */
  frameOf(node: ts.Node): Unit {
    const activation = this.activationOf(node);
    return this.#regions.has(activation) ? this.frameOf(activation) : activation;
  }

  /** Goes by the type, so that every alias, re-export and namespace counts, and no namesake does. */
  blockFunctionOf(expression: ts.Node): BlockFunction | undefined {
    const { symbol } = this.program.checker.getNonNullableType(this.program.typeOf(expression));
    const name = symbol?.name;
    const isOurs =
      (name === "atomic" || name === "atomicAsync" || name === "orElse") &&
      this.program.isRuntime(symbol.valueDeclaration);
    return isOurs ? name : undefined;
  }

  blockAt(node: ts.Node): Block | undefined {
    return ts.isCallExpression(node) && this.relevance.seesRuntime(node) ? this.#blockAt(node) : undefined;
  }

  readonly #blockAt = memoize((call: ts.CallExpression): Block | undefined => {
    const api = this.blockFunctionOf(unwrap(call.expression));
    if (api === undefined) return undefined;
    const options = api === "orElse" ? undefined : call.arguments[1];
    const mode = this.literalOption(options, "mode");
    return {
      call,
      api,
      bodies: api === "orElse" ? call.arguments : call.arguments.slice(0, 1),
      options,
      mode: mode === "readOnly" || mode === "elastic" || mode === "irrevocable" ? mode : "normal",
      isOutermost: api === "atomicAsync" || this.literalOption(options, "outermost") === "true",
    };
  });

  /** An option's value, where the options' type or their constant initializer fixes it. */
  literalOption(options: ts.Expression | undefined, name: string): string | undefined {
    if (options === undefined) return undefined;
    const { checker } = this.program;
    const variable = this.program.variableOf(unwrap(options));
    const isConstant =
      variable?.initializer &&
      ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const &&
      ts.isVariableDeclaration(variable);
    const property = this.program.typeOf(unwrap(isConstant ? variable.initializer! : options)).getProperty(name);
    const written = property?.valueDeclaration;
    const type =
      written && ts.isPropertyAssignment(written)
        ? this.program.typeOf(written.initializer)
        : property && checker.getTypeOfSymbol(property);
    if (type?.isStringLiteral()) return type.value;
    return type && type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) : undefined;
  }

  /** The block of which this function is a body, written in place. */
  blockWithBody(node: ts.Node): Block | undefined {
    const call = isFunctionValue(node) ? callTaking(node) : undefined;
    const block = call && this.blockAt(call);
    return block?.bodies.some((body) => unwrap(body) === node) ? block : undefined;
  }

  isAssignmentUnit(node: ts.Node): boolean {
    return isCompoundAssignment(node) && this.relevance.seesRuntime(node) && this.#isAssignmentUnit(node);
  }

  readonly #isAssignmentUnit = memoize(
    (node: ts.BinaryExpression): boolean =>
      looksEffectful(node.right) && this.types.isOnShared(unwrap(node.left)) && !this.isInBlock(node),
  );

  readonly unitOf = memoize((node: ts.Node): Unit => {
    for (let child = node, parent = node.parent; parent; child = parent, parent = parent.parent) {
      if (hasBody(parent) && child !== parent.name && !ts.isDecorator(child)) return parent;
      if (ts.isPropertyDeclaration(parent) && child === parent.initializer && !isStatic(parent)) return parent.parent;
      if (ts.isBinaryExpression(parent) && child === parent.right && this.isAssignmentUnit(parent)) return parent;
      if (this.#regionsByPart.get(child)?.kind === "loop") return parent;
      if (this.sequenceAround(parent)) return this.sequenceAround(parent)!.node;
    }
    return node.getSourceFile();
  });

  /** The unit whose one run covers the node's: a callback that a built-in calls at once counts as part of its caller. */
  activationOf(node: ts.Node): Unit {
    const unit = this.unitOf(node);
    return this.isEagerCallback(unit) ? this.activationOf(unit) : unit;
  }

  readonly isEagerCallback = memoize((unit: Unit): boolean => {
    const call = isFunctionValue(unit) && !canPause(unit) ? callTaking(unit) : undefined;
    if (call === undefined || !isAccess(unwrap(call.expression))) return false;
    const origin = originOf(this.program, call.expression);
    // Outside a block, a collection's method is a transaction of its own.
    const isEager =
      origin.source === "tstm"
        ? origin.owner !== undefined && this.isInBlock(call)
        : origin.source === "language" && EAGER_OWNERS.test(origin.owner ?? "");
    if (!isEager || this.targets.at(call).some(({ value }) => unitOfValue(value))) return false;
    return this.targets.behavioursAt(call).every(callsBack);
  });

  /** Whether the node certainly runs in a transaction. */
  isInBlock(node: ts.Node): boolean {
    return this.blockWithBody(this.activationOf(node)) !== undefined;
  }

  /** Whether `node` runs only while a direct call of `owner` does, with no block begun in between. */
  runsDuring(node: ts.Node, owner: ts.Node): boolean {
    if (callTaking(owner)) return false;
    let unit = this.unitOf(node);
    while (unit !== owner && (this.isEagerCallback(unit) || ts.isBinaryExpression(unit) || this.regionAt(unit)))
      unit = this.unitOf(unit);
    return unit === owner;
  }

  /** Visits what runs when the unit does, without the units nested in it. */
  forEachNodeOf(unit: Unit, visit: (node: ts.Node) => void): void {
    const region = this.#regions.get(unit);
    if (region?.kind === "loop") return region.parts.forEach((part) => this.forEachNodeIn(part, visit));
    if (region)
      return region.parts.forEach((part) => ts.forEachChild(part, (child) => this.forEachNodeIn(child, visit)));
    if (ts.isBinaryExpression(unit)) return this.forEachNodeIn(unit.right, visit);
    if (hasBody(unit)) return [...unit.parameters, unit.body].forEach((part) => this.forEachNodeIn(part, visit));
    for (const member of ts.isClassLike(unit) ? unit.members : []) {
      if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(member))
        this.forEachNodeIn(member.initializer, visit);
    }
  }

  forEachNodeIn(root: ts.Node, visit: (node: ts.Node) => void): void {
    walk(root, (node) => {
      const isNested =
        ts.isFunctionLike(node) ||
        (ts.isPropertyDeclaration(node) && !isStatic(node)) ||
        (node !== root && this.#regionsByPart.get(node)?.kind === "loop") ||
        (node !== root &&
          ts.isBinaryExpression(node.parent) &&
          node.parent.right === node &&
          this.isAssignmentUnit(node.parent));
      if (isNested && node !== root) for (const part of partsOfDefinition(node)) this.forEachNodeIn(part, visit);
      if (isNested || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))) return false;
      visit(node);
      return !this.sequenceAround(node);
    });
  }
}

/** What runs when a member is defined. */
function partsOfDefinition(member: ts.Node): ts.Node[] {
  if (!ts.isClassElement(member) && !ts.isObjectLiteralElement(member)) return [];
  const decorators = (ts.canHaveDecorators(member) && ts.getDecorators(member)) || [];
  return [...decorators, ...(member.name && ts.isComputedPropertyName(member.name) ? [member.name] : [])];
}

export function nameOfUnit(unit: Unit): string {
  if (ts.isSourceFile(unit)) return "(top level)";
  const named = isFunctionValue(unit) && !unit.name ? unit.parent : unit;
  const own = ts.isConstructorDeclaration(unit)
    ? "constructor"
    : isAccess(named)
      ? undefined
      : keyOf(named as ts.NamedDeclaration);
  const owner = ts.isClassLike(named.parent) ? named.parent.name?.text : undefined;
  return `${owner ? `${owner}.` : ""}${own ?? "(anonymous)"}`;
}
