// The stream of requests, and what the clients note down as they are served.
import { seededRandom } from "../support/numbers.js";
import { type Agency, type Change, KINDS, type Query } from "./agency.js";

export interface Workload {
  /** The ids of each table, and those of the customers, are below this. */
  readonly relations: number;
  /** How many offers one request looks at or changes. */
  readonly queries: number;
  /** The percentage of requests that reserve. Half of the rest cancel, and half update the tables. */
  readonly reserving: number;
}

export interface Ledger {
  /** Payments, less refunds. */
  readonly money: number;
  /** Places added, less those withdrawn. */
  readonly places: number;
}

/** Small enough that offers sell out, and are withdrawn whole. */
const LOT = 4;
const drawPrice = (random: (limit: number) => number): number => 50 + 10 * random(50);

export function stock(agency: Agency, { relations }: Workload, seed: number): Ledger {
  const random = seededRandom(seed);
  let places = 0;
  for (let kind = 0; kind < KINDS; kind++) {
    for (let id = 0; id < relations; id++)
      places += agency.update([{ kind, id, places: LOT * (1 + random(5)), price: drawPrice(random) }]);
  }
  return { money: 0, places };
}

export function serve(agency: Agency, workload: Workload, requests: number, seed: number): Ledger {
  const { relations, queries, reserving } = workload;
  const random = seededRandom(seed);
  const drawQuery = (): Query => ({ kind: random(KINDS), id: random(relations) });
  const drawChange = (): Change => ({
    kind: random(KINDS),
    id: random(relations),
    places: random(2) === 0 ? LOT : -LOT,
    price: drawPrice(random),
  });
  let money = 0;
  let places = 0;
  for (let request = 0; request < requests; request++) {
    if (random(100) < reserving) money += agency.reserve(random(relations), several(queries, drawQuery));
    else if (random(2) === 0) money -= agency.cancel(random(relations));
    else places += agency.update(several(queries, drawChange));
  }
  return { money, places };
}

function several<T>(count: number, draw: () => T): T[] {
  const drawn: T[] = [];
  while (drawn.length < count) drawn.push(draw());
  return drawn;
}
