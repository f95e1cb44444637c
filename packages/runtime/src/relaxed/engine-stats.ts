import { currentCandidate } from "../engines/adaptive.js";
import { engineName } from "../engines/choice.js";
import {
  COMBINED_COMMITS,
  ENGINE_SWITCHES,
  EXTENSIONS,
  INNER_RERUNS,
  MAIN_SERVER_COMMITS,
  OPEN_COMMITS,
  SECONDARY_SERVER_COMMITS,
} from "../engines/events.js";
import { ensureHeap } from "../heap/memory.js";
import type { EngineName } from "../heap/settings.js";
import { EVENTS, total } from "../heap/threads.js";

/** The counts are totals over all threads, those that have ended too. */
export interface EngineStats {
  readonly engine: EngineName;
  /** The same, except under "adaptive". */
  readonly running: EngineName;
  /** Reads and writes that met a newer word, and moved their start time instead of aborting. */
  readonly extensions: number;
  readonly mainServerCommits: number;
  readonly secondaryServerCommits: number;
  /** Commits that a combiner made for another thread. */
  readonly combinedCommits: number;
  readonly switches: number;
  /** Commits for which abstract nested blocks ran again, and their outer block did not. */
  readonly innerReruns: number;
  readonly openCommits: number;
}

/** Unlike `stats`, it sets the heap up if there is none. */
export function engineStats(): EngineStats {
  ensureHeap();
  const engine = engineName();
  return {
    engine,
    running: engine === "adaptive" ? currentCandidate() : engine,
    extensions: total(EVENTS + EXTENSIONS),
    mainServerCommits: total(EVENTS + MAIN_SERVER_COMMITS),
    secondaryServerCommits: total(EVENTS + SECONDARY_SERVER_COMMITS),
    combinedCommits: total(EVENTS + COMBINED_COMMITS),
    switches: total(EVENTS + ENGINE_SWITCHES),
    innerReruns: total(EVENTS + INNER_RERUNS),
    openCommits: total(EVENTS + OPEN_COMMITS),
  };
}
