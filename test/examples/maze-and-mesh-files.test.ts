import { expect } from "vitest";
import { readMaze } from "../../examples/labyrinth/maze.js";
import { readDrawing } from "../../examples/yada/files.js";
import { test } from "../hosts/support/sandbox.js";

test("a maze may have comments, a byte order mark and Windows line ends", ({ project }) => {
  project.write({ "maze.txt": "\uFEFF# Size\r\nd  4 3 2\r\n\r\np\t1 0 0   3 2 1 # Far\r\nw 0 1 0" });
  expect(readMaze(project.path("maze.txt"))).toEqual({ width: 4, height: 3, layers: 2, walls: [4], pairs: [[1, 23]] });
});

test.for([
  ["# Nothing\n", " holds no maze"],
  ["p 0 0 0 1 1 1", ':1: expected "d x y z"'],
  ["d 9999 9999 9", ":1: the maze has more than"],
  ["d 2 2 2\n\np 0 0 0 1 1", ':3: expected "p x y z x y z"'],
  ["d 2 2 2\np 0 0 0 1 2 1", ':2: expected a whole number from 0 to 1, found "2"'],
  ["d 2 2 2\nw 0 x 0", ':2: "x" is not a number'],
  ["d 2 2 2\np 1 1 1 1 1 1", ":2: both ends are the same cell"],
])("the maze %j is refused", ([content, message], { project }) => {
  project.write({ "maze.txt": content });
  expect(() => readMaze(project.path("maze.txt"))).toThrow(`maze.txt${message}`);
});

const SQUARE = {
  "m.node": "4 2 0 1\n1 0 0 1\n2 4 0 1\n3 4 4 1\n4 0 4 1\n# The end\n",
  "m.ele": "2 3 0\n1 1 2 3\n2 1 4 3\n",
  "m.poly": "0 2 0 1\n1 1\n1 1 2 1\n0\n",
};

test("a mesh's triangles are turned counterclockwise, and its whole boundary is segments", ({ project }) => {
  project.write(SQUARE);
  expect(readDrawing(project.path("m.ele"))).toMatchObject({
    corners: [0, 1, 2, 0, 2, 3],
    isSegment: [true, true, false, false, true, true],
  });
});

test.for([
  ["m.node", "4 2 0 1", "5 2 0 1", "m.node:1: expected 5 rows, found 4"],
  ["m.node", "4 2 0 1", "4 3 0 1", 'm.node:1: expected 2, found "3"'],
  ["m.node", "3 4 4 1", "7 4 4 1", 'm.node:4: expected 3, found "7"'],
  ["m.node", "3 4 4 1", "3 4", "m.node:4: the line ends too early"],
  ["m.node", "3 4 4 1", "3 4 1e999", "m.node:4: the point is too far out"],
  ["m.node", "3 4 4 1", "3 8 0 1", "m.ele:2: the triangle has no area"],
  ["m.node", "3 4 4 1", "3 5 5 1", "m.ele:2: the triangle is not Delaunay"],
  ["m.ele", "1 4 3", "1 4 5", 'm.ele:3: expected a whole number from 1 to 4, found "5"'],
  ["m.ele", "1 4 3", "1 2 4", "m.ele:2: the triangle overlaps a later one"],
  ["m.poly", "1 1 2 1", "1 2 4 1", "m.poly:3: the segment is no edge of a triangle"],
  ["m.poly", "1 1 2 1", "1 1 3 1", "m.ele:2: two segments meet here at less than 60 degrees"],
  ["m.poly", "\n1 1\n", "\n9 1\n", "m.poly:2: expected 9 rows, found 2"],
] as const)("%s with %j as %j is refused", ([file, before, after, message], { project }) => {
  project.write({ ...SQUARE, [file]: SQUARE[file].replace(before, after) });
  expect(() => readDrawing(project.path("m"))).toThrow(message);
});
