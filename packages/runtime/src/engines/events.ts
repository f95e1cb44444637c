// Counts of what the engines and the relaxed models did. None of it happens on the default engine's own paths.
import { heap } from "../heap/memory.js";
import { EVENTS, thread } from "../heap/threads.js";

// Offsets from a thread's EVENTS.
export const EXTENSIONS = 0;
export const MAIN_SERVER_COMMITS = 1;
export const SECONDARY_SERVER_COMMITS = 2;
export const COMBINED_COMMITS = 3;
export const ENGINE_SWITCHES = 4;
export const INNER_RERUNS = 5;
export const OPEN_COMMITS = 6;

export function countEvent(event: number): void {
  heap.f64[thread.record + EVENTS + event]++;
}
