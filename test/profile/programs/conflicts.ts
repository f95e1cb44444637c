// In the first attempt of each block, a worker changes what the block has relied on.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { atomic, root, Shared, SharedArray, SharedMap } from "tstm";

class Shop extends Shared {
  price = 1;
  stock = 1;
  sales = 0;
  shelves = SharedArray.from({ length: 5000 }, () => 1);
  orders = new SharedMap<number, number>([[1, 1]]);
}
const shop = root("shop", () => new Shop());
const loose = root("loose", () => SharedArray.from([1]));
const changes = [
  () => (shop.price = 2),
  () => (shop.stock = 0),
  () => (shop.shelves[4000] = 2),
  () => (loose[0] = 2),
  () => shop.orders.set(1, 2),
];
const [ASKED, DONE] = [0, 1];
const steps: Int32Array = isMainThread ? new Int32Array(new SharedArrayBuffer(8)) : workerData;

/** @transactionSafe */
function interfere(step: number): number {
  Atomics.store(steps, ASKED, step + 1);
  Atomics.notify(steps, ASKED);
  // The notification of the step before may come late.
  while (Atomics.load(steps, DONE) === step) Atomics.wait(steps, DONE, step);
  return 1;
}

if (isMainThread) {
  new Worker(new URL(import.meta.url), { workerData: steps });
  atomic(() => (shop.sales = shop.price + interfere(0)), { name: "field" });
  atomic(() => (shop.sales = shop.stock > 0 ? interfere(1) : 0), { name: "comparison" });
  atomic(() => (shop.sales = shop.shelves[4000] + interfere(2)), { name: "element" });
  atomic(() => (shop.sales = loose[0] + interfere(3)), { name: "loose element" });
  atomic(() => (shop.sales = shop.orders.get(1)! + interfere(4)), { name: "entry" });
} else {
  changes.forEach((change, step) => {
    while (Atomics.load(steps, ASKED) === step) Atomics.wait(steps, ASKED, step);
    change();
    Atomics.store(steps, DONE, step + 1);
    Atomics.notify(steps, DONE);
  });
}
