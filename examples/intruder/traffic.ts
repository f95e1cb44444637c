// Network traffic: messages, some with an attack planted in them, cut into packets that arrive in any order.
import { range, seededRandom, shuffle } from "../support/numbers.js";

/** Each ends in a character that nothing else in the traffic has. */
export const SIGNATURES = ["drop table;", "../../secret/", "<script>", "or one=one#", "%n%n%n!", "sudo reboot&"];
const HARMLESS = "abcdefghijklmnopqrstuvwxyz ";

export interface Piece {
  readonly flow: number;
  readonly index: number;
  /** How many pieces the flow has. */
  readonly count: number;
  readonly text: string;
}

export interface Traffic {
  /** By flow. */
  readonly messages: readonly string[];
  /** The flows that carry an attack, in rising order. */
  readonly attacks: readonly number[];
  readonly pieces: readonly Piece[];
}

export interface Shape {
  readonly flows: number;
  /** The most packets of one flow. */
  readonly packets: number;
  /** The percentage of flows with an attack. */
  readonly attacks: number;
}

export function generateTraffic(shape: Shape, seed: number): Traffic {
  const random = seededRandom(seed);
  const filler = (): string => String.fromCharCode(...range(1 + random(60)).map(drawHarmless));
  const drawHarmless = (): number => HARMLESS.charCodeAt(random(HARMLESS.length));
  const attacks: number[] = [];
  const pieces: Piece[] = [];
  const messages = range(shape.flows).map((flow) => {
    const signature = SIGNATURES[random(SIGNATURES.length)];
    const isAttack = random(100) < shape.attacks;
    if (isAttack) attacks.push(flow);
    // An attack hides in capitals, and a harmless message comes within one character of being one.
    const message = filler() + (isAttack ? signature.toUpperCase() : signature.slice(0, -1)) + filler();
    const count = 1 + random(Math.min(shape.packets, message.length));
    const cut = (index: number): number => Math.floor((message.length * index) / count);
    for (let index = 0; index < count; index++)
      pieces.push({ flow, index, count, text: message.slice(cut(index), cut(index + 1)) });
    return message;
  });
  return { messages, attacks, pieces: shuffle(pieces, random) };
}
