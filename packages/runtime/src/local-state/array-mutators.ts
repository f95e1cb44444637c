// What each mutating method of Array.prototype changes.
import { replaceRange, saveArray, saveLength, saveRange, saveResize } from "./arrays.js";
import { boundAt, type Family, integerAt, type Saver, WRITTEN_RANGES } from "./saver.js";
import { subjectOf } from "./subjects.js";
import { watched } from "./watching.js";

type ArraySaver = (array: unknown[], args: unknown[], call: () => unknown) => unknown;

function forArrays(saver: ArraySaver): Saver {
  return (method, self, args) => {
    const subject = subjectOf(self);
    if (subject === undefined) return method.apply(self, args);
    if (subject === self && Array.isArray(self)) return saver(self, args, () => method.apply(self, args));
    // What the method does to a Proxy, or to an object that is only like an array, shows as it happens.
    const standIn = watched(self);
    const result = method.apply(standIn, args);
    return result === standIn ? self : result;
  };
}

function writing(name: string): Saver {
  return forArrays((array, args, call) => {
    saveRange(array, ...WRITTEN_RANGES[name](args, array.length));
    return call();
  });
}

export function arrayFamily(): Family {
  const rearranging = forArrays((array, _, call) => (saveArray(array), call()));
  return [
    Array.prototype,
    {
      push: forArrays((array, _, call) => (saveLength(array), call())),
      pop: forArrays((array, _, call) => (saveResize(array, Math.max(array.length - 1, 0)), call())),
      shift: forArrays((array, _, call) => replaceRange(array, 0, Math.min(array.length, 1), 0, call)),
      unshift: forArrays((array, args, call) => replaceRange(array, 0, 0, args.length, call)),
      splice: forArrays((array, args, call) => {
        const start = boundAt(args, 0, array.length, 0);
        const removed = args.length === 1 ? Infinity : Math.max(integerAt(args, 1, 0), 0);
        return replaceRange(array, start, Math.min(start + removed, array.length), Math.max(args.length - 2, 0), call);
      }),
      fill: writing("fill"),
      copyWithin: writing("copyWithin"),
      reverse: rearranging,
      sort: rearranging,
    },
  ];
}
