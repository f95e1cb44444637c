// A travel agency's database. Each method of Agency is one transaction.
import { atomic, free, Shared, SharedArray, SharedMap } from "tstm";

/** Cars, flights and rooms each have a table. */
export const KINDS = 3;

export class Offer extends Shared {
  vacant: number;

  constructor(
    public places: number,
    public price: number,
  ) {
    super();
    this.vacant = places;
  }
}

export class Booking extends Shared {
  constructor(
    readonly offer: Offer,
    readonly price: number,
    readonly earlier: Booking | null,
  ) {
    super();
  }
}

export class Customer extends Shared {
  latest: Booking | null = null;
}

export interface Query {
  readonly kind: number;
  readonly id: number;
}

/** Positive `places` are added at the new price. Negative ones are withdrawn, if that many are vacant. */
export interface Change extends Query {
  readonly places: number;
  readonly price: number;
}

export class Agency extends Shared {
  readonly tables = SharedArray.from({ length: KINDS }, () => new SharedMap<number, Offer>());
  readonly customers = new SharedMap<number, Customer>();

  /** Of each kind, books the dearest of the queried offers that has room. Returns the cost. */
  reserve(customerId: number, queries: readonly Query[]): number {
    return atomic(() => {
      let cost = 0;
      for (let kind = 0; kind < KINDS; kind++) {
        const table = this.tables[kind];
        let best: Offer | undefined;
        let price = 0;
        for (const query of queries) {
          if (query.kind !== kind) continue;
          const offer = table.get(query.id);
          if (offer !== undefined && offer.vacant > 0 && offer.price > price) {
            best = offer;
            price = offer.price;
          }
        }
        if (best === undefined) continue;
        let customer = this.customers.get(customerId);
        if (customer === undefined) {
          customer = new Customer();
          this.customers.set(customerId, customer);
        }
        best.vacant--;
        customer.latest = new Booking(best, price, customer.latest);
        cost += price;
      }
      return cost;
    });
  }

  /** Removes the customer and releases their bookings. Returns the refund. */
  cancel(customerId: number): number {
    return atomic(() => {
      const customer = this.customers.get(customerId);
      if (customer === undefined) return 0;
      let refund = 0;
      for (let booking = customer.latest; booking !== null;) {
        const earlier: Booking | null = booking.earlier;
        booking.offer.vacant++;
        refund += booking.price;
        free(booking);
        booking = earlier;
      }
      this.customers.delete(customerId);
      free(customer);
      return refund;
    });
  }

  /** Returns by how much the number of places has changed. An offer with none left is removed. */
  update(changes: readonly Change[]): number {
    return atomic(() => {
      let gained = 0;
      for (const { kind, id, places, price } of changes) {
        const table = this.tables[kind];
        const offer = table.get(id);
        if (offer === undefined) {
          if (places < 0) continue;
          table.set(id, new Offer(places, price));
        } else if (offer.vacant >= -places) {
          offer.vacant += places;
          offer.places += places;
          if (places > 0) offer.price = price;
          if (offer.places === 0) {
            table.delete(id);
            free(offer);
          }
        } else continue;
        gained += places;
      }
      return gained;
    });
  }
}
