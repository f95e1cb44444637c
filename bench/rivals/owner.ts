// The main thread owns the data, and the workers ask it by postMessage. It shares the cores with them.
import { MessageChannel, type MessagePort } from "node:worker_threads";
import { seat, setting, type Tally } from "../team/contract.js";
import { map, random } from "../team/rules.js";
import { chosen } from "./structures/chosen.js";

/** A ticket, or for the map its key: alone to look it up, and in an array to count it. */
type Request = number | string | [string];

const { next } = random;
const { isUpdate, apply } = chosen;
const isMap = setting.workload === "map";
const counts = new Map(isMap ? map.NAMES.map((name) => [name, 0]) : []);
const [BATCH, WINDOW] = { "one at a time": [1, 1], pipelined: [1, 100], batched: [100, 4] }[setting.variant!]!;

function answer(request: Request): number {
  if (typeof request === "number") return apply(request, 0);
  if (typeof request === "string") return counts.get(request)!;
  counts.set(request[0], counts.get(request[0])! + 1);
  return 1;
}

function requestFor(ticket: number): Request {
  if (!isMap) return ticket;
  return isUpdate(ticket) ? [map.nameOf(ticket)] : map.nameOf(ticket);
}

export function connect(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.on("message", (message) => port1.postMessage(BATCH === 1 ? answer(message) : message.map(answer)));
  return port2;
}

/** Keeps up to WINDOW messages unanswered. The answers come in order, so the tickets can be drawn again for them. */
export function run(tally: Tally, count: number): Promise<void> {
  const port = seat.port!;
  let { ticket } = tally;
  let [sent, answered] = [0, 0];
  const draw = (): Request => (sent++, requestFor((ticket = next(ticket))));
  const send = (): void => {
    while (sent < count && sent - answered < WINDOW * BATCH) {
      if (BATCH === 1) port.postMessage(draw());
      else port.postMessage(new Array<Request>(Math.min(BATCH, count - sent)).fill(0).map(draw));
    }
  };
  const note = (result: number): void => {
    answered++;
    if (isUpdate((tally.ticket = next(tally.ticket)))) tally.added += result;
    else tally.seen += result;
  };
  return new Promise((resolve) => {
    port.on("message", function receive(message: number | number[]) {
      if (typeof message === "number") note(message);
      else message.forEach(note);
      if (answered < count) return send();
      port.off("message", receive);
      resolve();
    });
    send();
  });
}

export const values = (): number[] => (isMap ? [...counts.values()] : chosen.values());
