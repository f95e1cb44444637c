// How values flow through the built-ins.
import { ts } from "ts-morph";
import type { Rule } from "../built-ins/behaviour.js";
import { Step } from "./built-in-step.js";
import type { Call, Use } from "./events.js";
import { type Cell, EMPTY } from "./graph.js";
import { REFLECTION_RULES } from "./reflection-rules.js";
import type { Solver } from "./solver.js";
import { ANY, ClassValue, External, INDEX, KEYS, type Value } from "./values.js";

export function applyRule(rule: Rule, solver: Solver, call: Call, target: Value, receivers: Cell): void {
  // A function that is made by an indirect call can make the next one, without end.
  const mayGoOn = (rule === "binds" || rule === "proxies") && call.place.through.length > 0;
  if (mayGoOn) solver.dispatch(call, solver.externals.foreign);
  RULES[mayGoOn ? "escapes" : rule](new Step(solver, call, target, receivers));
}

const using =
  (use: Use, ofReceiver: boolean = false) =>
  (step: Step): void => {
    step.use(use, [...(ofReceiver ? [step.receiver] : []), ...step.args()]);
    step.makes(undefined, step.primitive);
  };

const keysOf = (step: Step): Cell => step.union([step.primitive, step.get(step.receiver, KEYS)]);

/** Calls the first argument as `forEach` does. Returns the items and the results. */
function visit(step: Step): [items: Cell, results: Cell] {
  const items = step.get(step.receiver);
  // A Set passes its item twice.
  const keys = step.call.key === "forEach" ? step.union([keysOf(step), items]) : step.primitive;
  return [items, step.invoke(step.arg(0), [items, keys, step.receiver], { receiver: step.arg(1) })];
}

function compare(step: Step): Cell {
  const items = step.get(step.receiver);
  step.invoke(step.arg(0), [items, items]);
  if (step.call.args.length === 0) step.use("convert", [items]);
  return items;
}

/** The values and, since an array among them may be spread, what they hold. */
function flattened(step: Step, values: Cell, isDeep: boolean = false): Cell {
  const all = step.solver.heap.cell();
  values.into(all);
  step.get(isDeep ? all : values).into(all);
  return all;
}

/** Returns a new list. For an instance of a subclass, that class or its species makes it. */
function derive(step: Step, ...items: Cell[]): void {
  step.makes("Array", ...items);
  step.receiver.cell.each((object) => {
    if (object.isOpen) step.get(object.cell, "@species");
    else if (object.node && ts.isClassLike(object.node)) construct(step, step.get(object.cell, "constructor"), items);
  });
}

function construct(step: Step, classes: Cell, items: Cell[]): void {
  const own = step.solver.heap.cell();
  step
    .union([classes, step.get(classes, "@species")])
    .each((made) => void (made instanceof ClassValue && own.add(made)));
  const lists = step.invoke({ cell: own }, [step.primitive], { isNew: true });
  step.put(lists, INDEX, ...items);
  step.returns(lists);
}

/** A new tree of plain data. */
function tree(step: Step, ...leaves: Cell[]): Cell {
  const data = step.solver.heap.object(step.place.node, "Array").cell;
  step.put(data, ANY, data, ...leaves);
  step.returns(data, ...leaves);
  return data;
}

const RULES: Record<Rule, (step: Step) => void> = {
  ...REFLECTION_RULES,

  escapes(step) {
    const { escapes, externals } = step.solver;
    const open = step.target.isOpen ? step.target : externals.foreign;
    for (const { cell } of [step.receiver, ...step.args()]) escapes.cell(cell, open);
    if (!step.call.inherited?.has(step.target)) step.returns(open.cell);
  },
  ignores: (step) => void step.makes(undefined),
  converts: using("convert"),
  joins: using("join", true),
  inspects: using("inspect"),
  formats(step) {
    step.use("convert", step.args());
    using("inspect")(step);
  },
  reflects(step) {
    using("reflect", true)(step);
    if (hasProjectMember(step)("@toStringTag")) step.get(step.receiver, "@toStringTag");
  },
  shares: (step) => step.returns(step.solver.externals.shared.cell),
  passes: (step) => step.returns(step.arg(0)),
  wraps: (step) => step.returns(step.arg(0), step.makes("Object")),
  chains: (step) => step.returns(step.receiver),
  views: (step) => RULES.consumes(step),
  consumes(step) {
    step.use("convert", [step.iterate(step.arg(0))]);
    using("convert")(step);
  },
  replaces(step) {
    using("convert")(step);
    step.use("convert", [step.invoke(step.arg(1), [], { rest: step.primitive })]);
    for (const key of ["@match", "@matchAll", "@replace", "@search", "@split"].filter(hasProjectMember(step)))
      step.returns(step.invoke({ cell: step.get(step.arg(0), key) }, [step.primitive, step.arg(1)]));
  },
  serializes(step) {
    const reached = step.solver.heap.cell();
    if (step.call.args.length > 1 && step.arg(1).cell !== EMPTY) {
      for (const cell of [step.arg(0).cell, step.get(reached, ANY)]) cell.into(reached);
      step.use("serialize", [step.invoke(step.arg(1), [step.primitive, reached], { receiver: { cell: reached } })]);
    }
    step.use("serialize", [step.arg(0)]);
    step.returns(step.primitive);
  },
  parses(step) {
    const revived = step.solver.heap.cell();
    const data = tree(step, step.primitive, revived);
    step.use("convert", [step.arg(0)]);
    step.invoke(step.arg(1), [step.primitive, step.call.result], { receiver: { cell: data } }).into(revived);
  },
  clones(step) {
    step.use("inspect", [step.arg(0)]);
    const data = tree(step, step.primitive);
    step.put(data, KEYS, data, step.primitive);
    for (const name of ["Map", "Set", "Date", "RegExp", "Uint8Array"])
      data.values[0].prototypes.add(step.solver.externals.prototypeNamed(name));
  },
  makesError(step) {
    step.use("convert", step.args().slice(0, 1));
    const made = step.makes("Error");
    if (step.target instanceof External && step.target.origin.name === "AggregateError")
      step.put(made, "errors", step.list(step.iterate(step.arg(0))));
    if (step.call.args.length > 1) step.put(made, "cause", step.get(step.arg(1), "cause"));
  },

  takes: (step) => step.returns(step.get(step.receiver)),
  stores(step) {
    step.put(step.receiver, INDEX, ...step.args());
    step.returns(/^(push|unshift)$/.test(step.call.key ?? "") ? step.primitive : step.receiver);
  },
  storesEntry(step) {
    step.put(step.receiver, KEYS, step.arg(0));
    step.put(step.receiver, INDEX, step.arg(1));
    step.returns(step.receiver);
  },
  computesEntry(step) {
    step.put(step.receiver, KEYS, step.arg(0));
    step.put(step.receiver, INDEX, step.arg(1), step.invoke(step.arg(1), [step.arg(0)]));
    step.returns(step.get(step.receiver));
  },
  splices(step) {
    step.put(step.receiver, INDEX, ...step.args(2));
    derive(step, step.get(step.receiver));
  },
  copies(step) {
    const { key = "flat" } = step.call;
    const items = step.get(step.receiver);
    const added = key === "slice" ? EMPTY : flattened(step, step.union(step.args()));
    derive(step, key === "flat" ? flattened(step, items, true) : items, added);
  },
  combines(step) {
    const items = step.get(step.receiver);
    const ask = (key: string, args: Cell[]): Cell =>
      step.solver.properties.callMember(step.place, {
        receiver: step.arg(0),
        key,
        args: args.map((cell) => ({ cell })),
      }).result;
    step.get(step.arg(0), "size");
    ask("has", [items]);
    step.makes("Set", items, step.get(ask("keys", [])));
  },
  lists(step) {
    step.makes("Array", step.union(step.args()));
    if (!step.call.isNew) construct(step, step.receiver.cell, [step.union(step.args())]);
  },
  collects(step) {
    // An object that is merely like an array is read by index.
    const items = step.union([step.iterate(step.arg(0)), step.call.isNew ? EMPTY : itemsByIndex(step)]);
    const isMapped = step.call.args.length > 1 && !step.call.isNew;
    const results = isMapped ? step.invoke(step.arg(1), [items, step.primitive]) : items;
    adds(step, step.makes("Array", results), "add", [items]);
    if (!step.call.isNew) construct(step, step.receiver.cell, [results]);
  },
  collectsEntries(step) {
    const parts = step.get(step.iterate(step.arg(0)));
    const made = step.makes(step.call.isNew ? "Map" : "Object");
    if (!step.call.isNew) step.use("key", [parts]);
    for (const key of step.call.isNew ? [KEYS, INDEX] : [ANY]) step.put(made, key, parts);
    adds(step, made, "set", [parts, parts]);
  },
  groups(step) {
    const items = step.iterate(step.arg(0));
    const made = step.makes("Map");
    step.put(made, KEYS, step.invoke(step.arg(1), [items, step.primitive]));
    step.put(made, ANY, step.list(items));
  },
  visits(step) {
    visit(step);
    step.returns(step.primitive);
  },
  finds: (step) => step.returns(visit(step)[0]),
  filters: (step) => derive(step, visit(step)[0]),
  maps(step) {
    const [, results] = visit(step);
    derive(step, step.call.key === "map" ? results : flattened(step, results));
  },
  reduces(step) {
    const items = step.get(step.receiver);
    const sum = step.call.result;
    step.returns(step.call.args.length > 1 ? step.arg(1) : step.union([items, step.arg(1)]));
    step.returns(step.invoke(step.arg(0), [sum, items, step.primitive, step.receiver]));
  },
  sorts(step) {
    compare(step);
    step.returns(step.receiver);
  },
  sortsCopy: (step) => void step.makes("Array", compare(step)),

  iteratesValues: (step) => void step.makes("Generator", step.get(step.receiver)),
  iteratesKeys: (step) => void step.makes("Generator", keysOf(step)),
  iteratesEntries: (step) => void step.makes("Generator", step.list(keysOf(step), step.get(step.receiver))),
  advances(step) {
    const result = step.solver.heap.object(step.place.node).cell;
    step.put(step.receiver, KEYS, step.arg(0));
    step.put(result, "value", step.get(step.receiver));
    step.returns(result);
  },
  promises(step) {
    const { escapes, externals } = step.solver;
    const { isNew, key } = step.call;
    const given = step.arg(0);
    if (isNew) step.invoke(given, [], { rest: externals.foreign.cell });
    if (key === "resolve") return void step.makes("Promise", given.cell);
    if (isNew || key === "reject" || key === undefined) {
      if (!isNew) escapes.cell(given.cell, externals.unseen);
      return void step.makes("Promise", externals.foreign.cell);
    }
    const values = step.solver.protocols.awaited(step.iterate(given));
    const outcome = step.solver.heap.object(step.place.node).cell;
    step.put(outcome, "value", values);
    step.makes("Promise", /^all/.test(key) ? step.list(key === "all" ? values : outcome) : values);
  },
  continues(step) {
    const values = step.solver.protocols.awaited(step.receiver.cell);
    const rest = step.union([values, step.solver.externals.foreign.cell]);
    const results = step
      .args()
      .map((handler, position) => step.invoke(handler, [position === 0 && step.call.key === "then" ? values : rest]));
    step.makes("Promise", ...results, step.call.key === "then" ? EMPTY : values);
  },
};

function itemsByIndex(step: Step): Cell {
  const lists = step.solver.heap.cell();
  step.arg(0).cell.each((value) => void (value.defined?.has("length") && lists.add(value)));
  return step.itemsOfList(lists);
}

/** A collection's constructor fills it through its own method, which a subclass may have overridden. */
function adds(step: Step, made: Cell, key: string, args: Cell[]): void {
  if (step.call.isNew && made === step.receiver.cell && step.args().length > 0)
    step.solver.properties.callMember(step.place, {
      receiver: { cell: made },
      key,
      args: args.map((cell) => ({ cell })),
    });
}

function hasProjectMember(step: Step): (key: string) => boolean {
  return (key) => step.solver.program.membersNamed(key).length > 0;
}
