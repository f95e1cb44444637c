import { root, Shared } from "tstm";

export class Tally extends Shared {
  count: number = 0;
  isReleased: boolean = false;

  constructor(readonly name: string) {
    super();
  }
}

export function namedTally(): Tally {
  return root("tally", () => new Tally("named"));
}
