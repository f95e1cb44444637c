// Checks the meter of allocation: each operation makes one object of two fields, which takes 40 bytes on a 64-bit V8.
import { loopOver } from "./loop.js";
import { chosen } from "./structures/chosen.js";

const { apply } = chosen;
const kept = new Array<object>(16).fill({});

export const run = loopOver((ticket) => {
  kept[ticket & 15] = { ticket: ticket >> 8, kept };
  return apply(ticket, 0);
});
export const { values } = chosen;
