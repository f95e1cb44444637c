// Every way to write a block, on one thread, a known number of times.
import { afterCommit, atomic, atomicAsync, orElse, retry, Shared, SharedArray } from "tstm";

class Account extends Shared {
  balance = 1000;
}
const [from, to] = [new Account(), new Account()];
const numbers = SharedArray.from({ length: 40 }, (_, index) => index);

function transfer(): void {
  atomic(() => {
    if (from.balance >= 1) {
      from.balance -= 1;
      to.balance += 1;
    }
  });
}

function scan(): number {
  return atomic(() => numbers.reduce((total, number) => total + number, 0), { name: "scan" });
}

function promote(): number {
  return atomic(() => {
    to.balance += 1;
    return to.balance; // </pre><img src=x>
  });
}

for (let turn = 0; turn < 100; turn++) transfer();
// Long enough for a calm.
for (let turn = 0; turn < 3000; turn++) scan();
promote();
atomic(() => transfer(), { name: "<script>outer</script>" });
atomic(() => afterCommit(promote), { name: "deferring" });
try {
  atomic(() => JSON.parse(`{${to.balance}`), { name: "throwing" });
} catch (error) {
  console.log((error as Error).name);
}
console.log(
  orElse(
    () => (from.balance > 0 ? retry() : "first"),
    () => "second",
  ),
);
const waiting = atomicAsync(() => (from.balance > 0 ? retry() : "woken"), { name: "waiting" });
from.balance = 0;
console.log(await waiting, to.balance, process.argv.slice(2).join(" "));
