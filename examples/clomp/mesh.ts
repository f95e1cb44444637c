import { atomic, Shared, SharedArray } from "tstm";
import { coordinateOf, depositAt } from "./wiring.js";

export class Zone extends Shared {
  value: number = 0;
  readonly targets = new SharedArray<Zone>();

  constructor(readonly coordinate: number) {
    super();
  }
}

export class Mesh extends Shared {
  readonly zones: SharedArray<Zone>;

  constructor(wiring: readonly (readonly number[])[]) {
    super();
    this.zones = SharedArray.from(wiring, (_, zone) => new Zone(coordinateOf(zone)));
    wiring.forEach((targets, zone) => this.zones[zone].targets.push(...targets.map((target) => this.zones[target])));
  }

  /** One round for the zones from `start` up to `end`. All the deposits of a zone are one transaction. */
  scatter(start: number, end: number, round: number): void {
    for (let zone = start; zone < end; zone++) {
      atomic(() => {
        for (const target of this.zones[zone].targets) target.value += depositAt(target.coordinate, round);
      });
    }
  }
}
