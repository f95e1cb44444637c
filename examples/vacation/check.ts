import assert from "node:assert/strict";
import { sum } from "../support/numbers.js";
import type { Agency, Offer } from "./agency.js";
import type { Ledger } from "./clients.js";

/** Reconciles the bookings with the offers, and both with the clients' ledgers. Returns the number of bookings. */
export function checkAgency(agency: Agency, ledgers: readonly Ledger[]): number {
  const booked = new Map<Offer, number>();
  let money = 0;
  for (const customer of agency.customers.values()) {
    assert.notEqual(customer.latest, null, "a customer has no booking");
    for (let booking = customer.latest; booking !== null; booking = booking.earlier) {
      booked.set(booking.offer, (booked.get(booking.offer) ?? 0) + 1);
      money += booking.price;
    }
  }
  const bookings = sum([...booked.values()]);
  assert.equal(money, sum(ledgers.map((ledger) => ledger.money)), "the bookings differ from what was paid");

  let places = 0;
  for (const table of agency.tables) {
    for (const offer of table.values()) {
      assert.ok(offer.vacant >= 0, "an offer is overbooked");
      assert.equal(offer.places - offer.vacant, booked.get(offer) ?? 0, "an offer disagrees with its bookings");
      booked.delete(offer);
      places += offer.places;
    }
  }
  assert.equal(booked.size, 0, "a booking is for an offer that has been removed");
  assert.equal(places, sum(ledgers.map((ledger) => ledger.places)), "the places differ from what was added");
  return bookings;
}
