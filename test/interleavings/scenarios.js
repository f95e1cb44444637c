// Each thread runs a list of transactions on four cells. The same functions run on the runtime and on a plain array.
// `look` hands values to uncompiled code, which has to see a state that some serial order reaches.
export const INITIAL = [5, 5, 0, "a text that needs a block"];

const transfer = (from, to) => (cells) => cells.above(from, 2) && (cells.add(from, -3), cells.add(to, 3), true);
const swap = (cells) => {
  const [first, second] = [cells.get(0), cells.get(1)];
  cells.set(0, second + 1);
  cells.set(1, first - 1);
  return first;
};
const audit = (cells) => cells.look(cells.get(0), cells.get(1));
const takeIfBoth = (own) => (cells) => cells.above(0, 0) && cells.above(1, 0) && (cells.set(own, 0), true);
const takeIfEither = (cells) => cells.either(0, 1) && (cells.set(2, 1), true);
const drain = (index) => (cells) => (cells.set(index, 0), cells.get(2));
const rename = (suffix) => (cells) => (cells.add(2, 1), cells.set(3, cells.get(3) + suffix));
const readName = (cells) => cells.look(cells.get(2), cells.get(3));
const undone = (cells) => (cells.set(0, 99), cells.set(3, "a text that is undone"), cells.fail());
const awaitSignal = (cells) => (cells.above(2, 0) ? cells.get(0) : cells.retry());
const signal = (cells) => (cells.add(0, 1), cells.add(2, 1));
const irrevocably = (transaction) => Object.assign((cells) => transaction(cells), { mode: "irrevocable" });
/** In a batch that holds the lock from its start and writes in place, where the engine has such batches. */
const inSolitude = (transaction) => Object.assign((cells) => transaction(cells), { isSolitary: true });
const markIfBoth = (cells) => cells.scanAbove(0, 2) && (cells.set(2, 1), true);
const emptyUnlessMarked = (cells) => !cells.above(2, 0) && (cells.add(1, -5), true);

export const scenarios = {
  "two writers": [[swap], [swap]],
  "a writer and a reader": [[transfer(0, 1)], [audit]],
  "write skew": [[takeIfBoth(0)], [takeIfBoth(1)]],
  "a whole condition": [[takeIfEither], [drain(0), drain(1)]],
  "strings that are replaced": [
    [rename("!"), rename("?")],
    [readName, rename(".")],
  ],
  "independent writers": [[swap, audit], [rename("!")]],
  "an undone writer": [[undone], [audit]],
  "a sleeper": [[signal], [awaitSignal]],
  "an irrevocable block": [[irrevocably(swap)], [transfer(1, 0)]],
  "a solitary writer": [[inSolitude(swap)], [audit, transfer(0, 1)]],
  "a solitary writer that is undone": [[inSolitude(undone)], [audit]],
  "a solitary signal": [[inSolitude(signal)], [awaitSignal]],
  "a scan": [[markIfBoth], [emptyUnlessMarked]],
  "a scan and a solitary writer": [[markIfBoth], [inSolitude(emptyUnlessMarked)]],
  "three threads": [[transfer(0, 1)], [swap], [audit]],
  "a crowd": [
    [transfer(0, 1), rename("!"), irrevocably(swap)],
    [swap, signal, audit],
    [readName, awaitSignal, transfer(1, 0)],
  ],
};
