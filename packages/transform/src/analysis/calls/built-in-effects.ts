// What a call of a listed function does, apart from calling the project's code.
import { ts } from "ts-morph";
import type { Behaviour } from "../built-ins/behaviour.js";
import type { Operand } from "../flow/events.js";
import type { Flows } from "../flow/flows.js";
import { ProxyValue, type Value } from "../flow/values.js";
import { withForeignState } from "../foreign-state.js";
import type { Freshness } from "../freshness.js";
import type { Program } from "../program.js";
import type { SharedTypes } from "../shared-types.js";
import type { Saving, Site } from "../site.js";
import { keyOf, unwrap } from "../syntax.js";
import type { Guards } from "./guards.js";
import type { Iterators } from "./iterators.js";
import { unitOfValue } from "./targets.js";

export interface BuiltInCall {
  readonly node: ts.Node;
  readonly text: string;
  readonly receiver: ts.Expression | undefined;
  readonly receivers: readonly Value[];
  readonly operands: readonly Operand[];
  /** Whether more arguments may follow the operands. */
  readonly hasRest: boolean;
  readonly isNew: boolean;
  /** Undefined where the source has no expression through which the call could be made to save. */
  readonly saving: Saving | undefined;
}

export class BuiltInEffects {
  constructor(
    private readonly program: Program,
    private readonly types: SharedTypes,
    private readonly flows: Flows,
    private readonly freshness: Freshness,
    private readonly guards: Guards,
    private readonly iterators: Iterators,
  ) {}

  of(behaviour: Behaviour, call: BuiltInCall): Site[] {
    const { node, text, operands, hasRest, isNew } = call;
    const isShort = behaviour.isShort || (isNew && operands.length === 0 && !hasRest);
    return [...this.#effectsOf(behaviour, call), ...(isShort ? [] : [{ kind: "lengthy" as const, node, text }])];
  }

  #effectsOf(behaviour: Behaviour, call: BuiltInCall): Site[] {
    const { effect, subject, saving, removes } = behaviour;
    const { node, text } = call;
    const operand = typeof subject === "number" ? call.operands[subject] : undefined;
    const target = subject === "receiver" ? call.receiver : operand?.node;
    const subjects = subject === "receiver" ? call.receivers : (operand?.cell.values ?? [this.flows.unseen]);
    if (target && this.freshness.isFresh(target)) return [];
    if (effect === "rewind") return this.iterators.advance(node, target, subjects);
    const guard = this.guards.of(target, subjects, "change");
    if (!meetsProviso(behaviour, call)) return [{ kind: "unknown", node, text, guard }];
    if (saving === undefined)
      return effect ? [{ kind: effect === "write" ? "restructure" : effect, node, text, guard }] : [];

    if (target && this.types.isPrimitive(this.program.typeOf(unwrap(target)))) return [];
    if (saving === "lastIndex" && !subjects.some(this.#mayKeepPosition)) return [];
    const how: Saving | undefined = saving === "lastIndex" ? target && { by: saving, node: target } : call.saving;
    const sites: Site[] = [{ kind: "mutation", node, text, saving: how, subjects, removes }];
    const foreign =
      saving === "call" && subject === 0 ? withForeignState(target, subjects, undefined, this.program) : [];
    if (how === undefined) sites.push({ kind: "unknown", node, text });
    else if (foreign.length > 0) sites.push({ kind: "unknown", node, text, guard: this.guards.of(target, foreign) });
    if (saving === "call" && this.#mayBeShared(subjects, target, subject === "receiver"))
      sites.push({ kind: "mayWrite", node, text });
    return sites;
  }

  readonly #mayKeepPosition = (value: Value): boolean => {
    if (value.node && ts.isRegularExpressionLiteral(value.node)) return /[gy][a-z]*$/.test(value.node.text);
    return value.isOpen || this.flows.isBuiltIn(value, /^RegExp$/);
  };

  /** A cast can pass a SharedArray off as an array, and a union or a mapped type can admit one. */
  #mayBeShared(subjects: readonly Value[], target: ts.Expression | undefined, isReceiver: boolean): boolean {
    const all = target ? this.flows.valuesOf(target) : subjects;
    if (all.some(({ kind }) => kind === "shared")) return true;
    const type = target && this.program.typeOf(unwrap(target));
    const isTypedArray = isReceiver && type?.getProperty("byteOffset") !== undefined;
    return !isTypedArray && !this.flows.isPartial && all.some((value) => value.isOpen || value instanceof ProxyValue);
  }
}

function meetsProviso({ proviso, rule }: Behaviour, { operands, hasRest }: BuiltInCall): boolean {
  if (proviso === "noCallback") return !hasRest && operands.every(({ cell }) => !cell.values.some(unitOfValue));
  if (proviso !== "configurable") return proviso === undefined || (operands.length === 1 && !hasRest);
  const given = operands[rule === "defines" ? 2 : 1]?.node;
  const descriptors = rule === "defines" ? [given] : propertiesOf(given)?.map(valueOf);
  const isConfigurable = (descriptor: ts.Expression | undefined): boolean =>
    valueOf(propertiesOf(descriptor)?.findLast((part) => keyOf(part) === "configurable"))?.kind ===
    ts.SyntaxKind.TrueKeyword;
  return descriptors?.every(isConfigurable) ?? false;
}

/** Of an object literal with nothing in it that could hide another. */
function propertiesOf(expression: ts.Expression | undefined): readonly ts.ObjectLiteralElement[] | undefined {
  const node = expression && unwrap(expression);
  if (!node || !ts.isObjectLiteralExpression(node) || node.properties.some((part) => !keyOf(part))) return undefined;
  return node.properties;
}

function valueOf(property: ts.Node | undefined): ts.Expression | undefined {
  return property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
}
