import { expect } from "vitest";
import { MODULE_PACKAGE, success, test, tsconfig } from "../hosts/support/sandbox.js";

test("compiled code subclasses the collections, reads them in read-only blocks and asks `in`", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    "main.ts": `
      import { atomic, SharedArray, SharedMap, SharedSet } from "tstm";

      class Tally extends SharedMap<string, number> {
        #size = 0;
        count(word: string): number {
          return atomic(() => (this.set(word, this.getOrInsert(word, 0) + 1), ++this.#size));
        }
      }
      const tally = new Tally([["a", 1]]);
      console.log(tally.count("a"), tally.count("a"), tally.size, tally);

      const array = SharedArray.of(1, 2);
      const set = new SharedSet(array);
      console.log(1 in array, 2 in array, "2" in array, "length" in array);
      const look = () => [array.flat(), array.with(0, 3), set.isSubsetOf(set), array.length in array];
      console.log(JSON.stringify(atomic(look, { mode: "readOnly" })));`,
  });
  expect(await project.tstm("run", "main.ts")).toEqual(
    success("1 2 1 Tally(1) { 'a' => 3 }", "true false false true", "[[1,2],[3,2],true,false]"),
  );
});
