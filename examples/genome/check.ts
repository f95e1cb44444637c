import assert from "node:assert/strict";
import { type Segment, spell } from "./sequencer.js";

/** There must be one chain, which holds each distinct read once and spells the gene. Returns its length. */
export function checkChains(heads: readonly Segment[], gene: string, reads: readonly string[]): number {
  assert.equal(heads.length, 1, `the reads form ${heads.length} chains`);
  const unchained = new Set(reads);
  const distinct = unchained.size;
  for (let segment: Segment | null = heads[0]; segment !== null; segment = segment.next)
    assert.ok(unchained.delete(segment.text), "a segment is in the chain twice, or was never read");
  assert.equal(unchained.size, 0, "a read is missing from the chain");
  assert.ok(spell(heads[0]) === gene, "the chain spells another gene");
  return distinct;
}
