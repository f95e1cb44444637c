// Where the runtime keeps its words, for the programs that look at them. They get it as the variable LAYOUT.
import { COMBINER_INDEX, PENDING, requestOf, STATE } from "../../../packages/runtime/build/engines/remote/requests.js";
import { CLOCK_INDEX, GATE_INDEX, ON_DUTY_INDEX } from "../../../packages/runtime/build/heap/layout.js";

export const LAYOUT = JSON.stringify({
  clock: CLOCK_INDEX,
  gate: GATE_INDEX,
  onDuty: ON_DUTY_INDEX,
  combiner: COMBINER_INDEX,
  requests: [1, 2, 3, 4, 5].map((client) => requestOf(client) + STATE),
  pending: PENDING,
});
