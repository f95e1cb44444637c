import assert from "node:assert/strict";
import type { Detector, Findings } from "./detector.js";
import type { Traffic } from "./traffic.js";

/** Every message must have been put together once and rightly, and the planted attacks found, and no others. */
export function checkFindings(detector: Detector, findings: readonly Findings[], traffic: Traffic): void {
  assert.equal(detector.wire.size + detector.sessions.size, 0, "packets are left over");
  const awaited = new Map(traffic.messages.entries());
  for (const [flow, text] of findings.flatMap(({ messages }) => messages)) {
    assert.ok(text === awaited.get(flow), `flow ${flow} is garbled, or was delivered twice`);
    awaited.delete(flow);
  }
  assert.equal(awaited.size, 0, "a flow was never delivered");
  const found = findings.flatMap(({ attacks }) => attacks).sort((a, b) => a - b);
  assert.deepEqual(found, traffic.attacks, "the attacks found are not those that were planted");
}
