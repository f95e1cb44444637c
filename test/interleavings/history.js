// Whether a history is strictly serializable, and every view in it whole.
import { isDeepStrictEqual } from "node:util";
import { INITIAL } from "./scenarios.js";

const RETRY = Symbol("retry");

/** Returns the result and the next state, or undefined if the transaction would wait. */
function apply(transaction, state) {
  const next = [...state];
  const leave = (how) => () => {
    throw how;
  };
  try {
    const result = transaction({
      get: (index) => next[index],
      set: (index, value) => void (next[index] = value),
      add: (index, delta) => void (next[index] += delta),
      above: (index, value) => next[index] > value,
      either: (first, second) => next[first] > 0 || next[second] > 0,
      scanAbove: (pivot, count) => next.slice(0, count).every((value) => value > pivot),
      look: (...values) => values,
      retry: leave(RETRY),
      fail: leave("failed"),
    });
    return { result, next };
  } catch (how) {
    return how === RETRY ? undefined : { result: how, next: state };
  }
}

/** The states along a serial order that fits. A transaction that never ended may be in it or not. */
function statesOfSomeOrder(left, state, final) {
  if (left.every(({ ended }) => ended === Infinity) && isDeepStrictEqual(state, final)) return [state];
  for (const event of left) {
    const rest = left.filter((other) => other !== event);
    const outcome = rest.some(({ ended }) => ended <= event.began) ? undefined : apply(event.transaction, state);
    if (!outcome || (event.ended !== Infinity && !isDeepStrictEqual(outcome.result, event.result))) continue;
    const states = statesOfSomeOrder(rest, outcome.next, final);
    if (states) return [state, ...states];
  }
}

/** Every state that some of the transactions, in some order, lead to. */
function* reachable(left, state) {
  yield state;
  for (const event of left) {
    const outcome = apply(event.transaction, state);
    if (outcome)
      yield* reachable(
        left.filter((other) => other !== event),
        outcome.next,
      );
  }
}

export function faultOf(events, final) {
  const states = statesOfSomeOrder(events, INITIAL, final);
  if (!states) return "no serial order gives this history";
  for (const { transaction, looks } of events) {
    for (const look of looks) {
      const fits = (state) => isDeepStrictEqual(apply(transaction, state).result, look);
      // Transactions that commute may have had another order than the one that was found.
      if (!states.some(fits) && !someOf(reachable(events, INITIAL), fits)) return `a torn view was seen: ${look}`;
    }
  }
}

function someOf(items, fits) {
  for (const item of items) if (fits(item)) return true;
  return false;
}
