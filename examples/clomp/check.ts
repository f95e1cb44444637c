import assert from "node:assert/strict";
import { range, sum } from "../support/numbers.js";
import type { Mesh } from "./mesh.js";
import { coordinateOf, depositAt } from "./wiring.js";

/** Each zone must hold one deposit for each round and each wire that leads to it. */
export function checkMesh(mesh: Mesh, wiring: readonly (readonly number[])[], rounds: number): void {
  const wires = wiring.map(() => 0);
  for (const target of wiring.flat()) wires[target]++;
  wires.forEach((count, zone) => {
    const expected = count * sum(range(rounds).map((round) => depositAt(coordinateOf(zone), round)));
    assert.equal(mesh.zones[zone].value, expected, `zone ${zone} holds the wrong sum`);
  });
}
