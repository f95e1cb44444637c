// The verifiers of labyrinth, yada and bayes accept a right result, and reject each kind of wrong one.
import { describe, expect, test } from "vitest";
import { generateRecords, type Parents } from "../../examples/bayes/records.js";
import { scoreFamily } from "../../examples/bayes/score.js";
import { verifyNetwork } from "../../examples/bayes/verify.js";
import type { Maze } from "../../examples/labyrinth/maze.js";
import { verifyRoutes } from "../../examples/labyrinth/verify.js";
import { sum } from "../../examples/support/numbers.js";
import { type Drawing, findTwins, NO_TWIN } from "../../examples/yada/drawing.js";
import { verifyMesh } from "../../examples/yada/verify.js";

describe("labyrinth", () => {
  //  0  1  2  3
  //  4  5  6  7
  //  8  9 10 11
  const maze: Maze = {
    width: 4,
    height: 3,
    layers: 1,
    walls: [9],
    pairs: [
      [0, 3],
      [4, 7],
    ],
  };

  function verify(paths: (number[] | null)[], stray?: number) {
    const cells = Array.from({ length: 12 }, (_, cell) => paths.findIndex((path) => path?.includes(cell)) + 1);
    if (stray !== undefined) cells[stray] = 2;
    verifyRoutes(
      maze,
      paths.map((path, pair) => ({ pair, path })),
      cells,
    );
  }

  test("accepts right paths, and a pair that has no way", () => {
    expect(() =>
      verify([
        [1, 2],
        [5, 6],
      ]),
    ).not.toThrow();
    expect(() => verify([[1, 5, 6, 2], null])).not.toThrow();
  });

  test.each([
    ["left out", [[1, 2]]],
    ["has a gap", [[1], [5, 6]]],
    ["has a gap", [[1, 2], [8]]],
    [
      "runs into",
      [
        [1, 2],
        [5, 1, 2, 6],
      ],
    ],
    [
      "runs into",
      [
        [1, 2],
        [5, 9, 10, 6],
      ],
    ],
    ["there is a way", [[1, 2], null]],
    [
      "does not show",
      [
        [1, 2],
        [5, 6],
      ],
      1,
    ],
    [
      "belong to no path",
      [
        [1, 2],
        [5, 6],
      ],
      10,
    ],
  ])("%s: %j", (message, paths, stray?: number) => {
    expect(() => verify(paths, stray)).toThrow(message);
  });
});

describe("yada", () => {
  /** Each triangle is three digits, which index the points. */
  function draw(coordinates: number[][], triangles: string): Drawing {
    const corners = [...triangles.replaceAll(" ", "")].map(Number);
    const isSegment = findTwins(corners).map((twin) => twin === NO_TWIN);
    return { points: coordinates.map(([x, y]) => ({ x, y })), corners, isSegment };
  }
  const square = [
    [0, 0],
    [4, 0],
    [4, 4],
    [0, 4],
  ];
  const given = draw(square, "012 023");
  const fan = draw([...square, [2, 2]], "014 124 234 304");

  test("accepts a point inside, and one on the boundary", () => {
    expect(() => verifyMesh(given, fan, 45)).not.toThrow();
    expect(() => verifyMesh(given, draw([...square, [2, 0]], "043 412 423"), 26)).not.toThrow();
  });

  test.each([
    ["an angle is too small", fan, 46],
    ["point is lost", draw(square, "012"), 1],
    ["point is lost", draw(square.with(2, [4, 5]), "013 123"), 1],
    ["folded over", draw([...square, [2, 5]], "234 014 124 304"), 0],
    ["edge to edge", draw(square, "012 023 023"), 1],
    ["edge to edge", { ...fan, isSegment: fan.isSegment.with(0, false) }, 1],
    ["not Delaunay", draw([...square, [2, 0]], "042 412 023"), 1],
    ["area has changed", draw([...square, [2, 2]], "014 124 234"), 1],
    ["segment is lost", draw([...square, [4, 8], [4, -4]], "023 051"), 1],
    ["not part of a given one", draw([...square, [2, 2]], "014 124 023"), 1],
  ])("%s (%#)", (message, refined, angle) => {
    expect(() => verifyMesh(given, refined, angle)).toThrow(message);
  });
});

describe("bayes", () => {
  const { records, planted } = generateRecords(8, 1001, 1);
  const scoreOf = (network: Parents) => sum(network.map((parents, id) => scoreFamily(records, id, parents)));
  const child = planted.findIndex((parents) => parents.length > 0);

  test("accepts the planted network, with the learner's own score", () => {
    const edges = planted.flat().length;
    expect(verifyNetwork(records, planted, planted, scoreOf(planted))).toMatchObject({ foundEdges: edges });
  });

  test.each([
    ["has a cycle", planted.with(planted[child][0], [child]), 0],
    ["not that of the network", planted, 0.01],
    ["not improved", planted.map(() => []), 0],
    ["too few planted", planted.map((parents, id) => (id === child ? parents : [])), 0],
  ])("%s", (message, learned, error) => {
    expect(() => verifyNetwork(records, planted, learned, scoreOf(learned) + error)).toThrow(message);
  });
});
