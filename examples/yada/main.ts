// Refines a Delaunay mesh until no angle is below a bound. Each new point is one transaction on a graph of triangles.
import { share } from "tstm";
import { readArguments, refuse } from "../support/arguments.js";
import { startTeam } from "../support/team.js";
import { type Drawing, generateDrawing } from "./drawing.js";
import { readDrawing } from "./files.js";
import { Mesh } from "./mesh.js";
import { verifyMesh } from "./verify.js";

/** Refinement is proven to end for bounds up to 20 degrees. In practice it ends up to a little over this one. */
const LARGEST_BOUND = 30;

const { file, ...size } = readArguments({ workers: 2, points: 10_000, angle: 25, seed: 1 }, { takesFile: true });
if (size.angle > LARGEST_BOUND) refuse(`--angle takes at most ${LARGEST_BOUND} degrees.`);

function loadDrawing(): Drawing {
  try {
    return file === undefined ? generateDrawing(size.points, size.seed) : readDrawing(file);
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const given = loadDrawing();
const mesh = new Mesh(given, size.angle);
await startTeam(new URL("./worker.ts", import.meta.url), size.workers, share(mesh));

const refined = mesh.toDrawing();
verifyMesh(given, refined, size.angle);
console.log(`Refined ${given.corners.length / 3} triangles into ${refined.corners.length / 3}.`);
console.log(`The mesh is conforming and Delaunay, covers the same area, and has no angle below ${size.angle} degrees.`);
