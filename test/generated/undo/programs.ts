// Composes an effect, a way to invoke it, routes and a block into a program.
import fc from "fast-check";
import { type Block, BLOCKS } from "./blocks.js";
import { type Effect, EFFECTS } from "./effects.js";
import { type Invocation, INVOCATIONS } from "./invocations.js";
import type { Part } from "./part.js";
import { type Route, ROUTES } from "./routes.js";

export interface Combination {
  readonly block: Block;
  /** Of the carrier, ahead of `route`. */
  readonly detour: Route;
  /** Of the object that the effect changes. */
  readonly stateRoute: Route;
  /** Of the carrier. */
  readonly route: Route;
  readonly effect: Effect;
  readonly invocation: Invocation;
}

export const SIMPLEST: Combination = {
  block: BLOCKS[0],
  detour: ROUTES[0],
  stateRoute: ROUTES[0],
  route: ROUTES[0],
  effect: EFFECTS[0],
  invocation: INVOCATIONS[0],
};

export const DIMENSIONS = Object.keys(SIMPLEST) as (keyof Combination)[];

export function partsOf(combination: Combination): Part[] {
  return DIMENSIONS.map((dimension) => combination[dimension]);
}

/** The parts that are not the simplest. */
export function nameOf(combination: Combination): string {
  const chosen = DIMENSIONS.filter((dimension) => combination[dimension] !== SIMPLEST[dimension]);
  return chosen.map((dimension) => `${dimension}: ${combination[dimension].name}`).join(" | ") || "the simplest";
}

/** A sample of this size has every effect, invocation and route. */
export const EACH_PART_ONCE = Math.max(EFFECTS.length, INVOCATIONS.length, ROUTES.length);

/** This many combinations pair every invocation with every route. */
export const ALL_PAIRS = INVOCATIONS.length * ROUTES.length;

/** Each list is dealt like a deck of cards, so that a small sample leaves no part out. */
export function sample(seed: number, count: number): Combination[] {
  const dealt = <T>(items: readonly T[], deck: number): ((index: number) => T) => {
    const shuffles = fc.noBias(fc.shuffledSubarray([...items], { minLength: items.length }));
    const cards = fc.sample(shuffles, { seed: seed * 8 + deck, numRuns: Math.ceil(count / items.length) }).flat();
    return (index) => cards[index];
  };
  const direct = ROUTES.map(() => SIMPLEST.route);
  const [invocation, route, effect] = [dealt(INVOCATIONS, 0), dealt(ROUTES, 1), dealt(EFFECTS, 2)];
  // A warning for one part excuses all the others, so most programs do without these two.
  const [detour, stateRoute] = [dealt([...ROUTES, ...direct, ...direct], 3), dealt([...ROUTES, ...direct], 4)];
  const block = dealt(BLOCKS, 5);
  return Array.from({ length: count }, (_, index) => {
    const [round, position] = [Math.floor(index / INVOCATIONS.length), index % INVOCATIONS.length];
    return {
      block: block(index),
      detour: detour(index),
      stateRoute: effect(index).isObject ? stateRoute(index) : SIMPLEST.stateRoute,
      route: route((position + round) % ROUTES.length),
      effect: effect(index),
      invocation: invocation(position),
    };
  });
}

/** Each part with the simplest of all the others. */
export function singles(): Combination[] {
  const property = EFFECTS.find(({ isObject }) => isObject)!;
  const printing = EFFECTS.find(({ isIrreversible }) => isIrreversible)!;
  const carried = [...INVOCATIONS.map((invocation) => ({ invocation })), ...ROUTES.map((route) => ({ route }))];
  return [
    ...carried.flatMap((part) => [part, { ...part, effect: printing }]),
    ...EFFECTS.map((effect) => ({ effect })),
    ...ROUTES.map((stateRoute) => ({ stateRoute, effect: property })),
    ...BLOCKS.map((block) => ({ block })),
  ].map((parts) => ({ ...SIMPLEST, ...parts }));
}

function travel({ setup, arrival }: Route, suffix: string, words: Record<string, string>): [string, string] {
  const fill = (text: string): string =>
    text.replaceAll("§", suffix).replace(/VALUE|DECOY|TYPE/g, (word) => words[word]);
  return [fill(setup), fill(arrival)];
}

/** `${` opens a template's hole, and any other `$` is the placeholder. */
function applied(text: string, subject: string): string {
  return text.replace(/\$(?!\{)/g, () => subject);
}

/** A module that exports its state before the first attempt and after each. If the runner has set `mayFail`, every other attempt fails. */
export function sourceOf({ block, detour, stateRoute, route, effect, invocation }: Combination): string {
  const [stateSetup, state] = travel(stateRoute, "S", { VALUE: "state", DECOY: "otherState", TYPE: "State" });
  const carrierWith = (name: string, suffix: string, code: string): string =>
    `${invocation.setup}\nconst ${name}: Carrier = ${invocation.create};`
      .replaceAll("§", suffix)
      .replaceAll("…", () => code);
  const [detourSetup, early] = travel(detour, "A", { VALUE: "carrier", DECOY: "decoy", TYPE: "Carrier" });
  const [routeSetup, carrier] = travel(route, "B", { VALUE: early, DECOY: "decoy", TYPE: "Carrier" });
  const journey = `${detourSetup}\n${routeSetup}`;
  const attempt = block.write((subject) => applied(invocation.use, subject).replaceAll("§", ""), carrier);
  const imported = ["atomic", "orElse", "retry"].filter((name) => attempt.includes(`${name}(`));
  const text = `${imported.length > 0 ? `import { ${imported.join(", ")} } from "tstm";` : ""}
${/<Tool/.test(stateSetup + journey) ? "const React = { createElement: <P,>(component: (props: P) => null, props: P) => component(props) };" : ""}
declare const mayFail: boolean;
let turn = 0;
${effect.setup}
${stateSetup}
type Carrier = ${invocation.type.replaceAll("§", "")};
${carrierWith("carrier", "", applied(effect.change, state))}
${/\bdecoy\b/.test(journey + carrier) ? carrierWith("decoy", "Decoy", "") : ""}
${journey}
const stop = new Error("undo");
function attempt(fails: boolean): void {
${attempt}
}
export const states = [JSON.stringify(${effect.show})];
for (; turn < 4; turn++) {
try { attempt(mayFail && turn % 2 === 0); } catch (error) { if (error !== stop) throw error; }
states.push(JSON.stringify(${effect.show}));
}
`;
  return text.replace(/^\n/gm, "");
}
