// Capture and reassembly are a transaction each. Detection needs none, as a whole message belongs to one worker.
import { atomic, free, Shared, SharedQueue, SharedSortedMap } from "tstm";
import { type Piece, SIGNATURES } from "./traffic.js";

class Packet extends Shared {
  next: Packet | null = null;

  constructor(
    readonly flow: number,
    readonly index: number,
    readonly count: number,
    readonly text: string,
  ) {
    super();
  }
}

/** The packets of one flow that have arrived, in order. */
class Session extends Shared {
  first: Packet | null = null;
  arrived: number = 0;
}

export interface Findings {
  /** Each message that the worker has put together. */
  readonly messages: [flow: number, text: string][];
  readonly attacks: number[];
}

export class Detector extends Shared {
  readonly wire = new SharedQueue<Packet>();
  readonly sessions = new SharedSortedMap<number, Session>();

  send(pieces: readonly Piece[]): void {
    for (const { flow, index, count, text } of pieces)
      atomic(() => this.wire.put(new Packet(flow, index, count, text)));
  }

  /** Works until no packet is left on the wire. */
  watch(): Findings {
    const findings: Findings = { messages: [], attacks: [] };
    for (let packet; (packet = this.wire.poll()) !== undefined;) {
      const whole = this.reassemble(packet);
      if (whole === undefined) continue;
      findings.messages.push(whole);
      if (isAttack(whole[1])) findings.attacks.push(whole[0]);
    }
    return findings;
  }

  /** Files the packet. If it is the last of its flow, ends the session and returns the message. */
  private reassemble(packet: Packet): [flow: number, text: string] | undefined {
    return atomic(() => {
      const flow = packet.flow;
      let session = this.sessions.get(flow);
      if (session === undefined) {
        session = new Session();
        this.sessions.set(flow, session);
      }
      insert(session, packet);
      if (++session.arrived < packet.count) return undefined;
      this.sessions.delete(flow);
      return [flow, consume(session)];
    });
  }
}

function insert(session: Session, packet: Packet): void {
  const index = packet.index;
  let before: Packet | null = null;
  let after = session.first;
  while (after !== null && after.index < index) {
    before = after;
    after = after.next;
  }
  packet.next = after;
  if (before === null) session.first = packet;
  else before.next = packet;
}

/** Frees the session with its packets, and returns their text. */
function consume(session: Session): string {
  let text = "";
  for (let packet = session.first; packet !== null;) {
    const next: Packet | null = packet.next;
    text += packet.text;
    free(packet);
    packet = next;
  }
  free(session);
  return text;
}

function isAttack(message: string): boolean {
  const text = message.toLowerCase();
  return SIGNATURES.some((signature) => text.includes(signature));
}
