// Ruppert's refinement, on a mesh and a queue of skinny triangles that the workers share.
import { atomic, free, Shared, SharedArray, SharedQueue } from "tstm";
import { fillCavity, findCavity, findCavityOnSegment, findSegmentInTheWay } from "./cavity.js";
import { type Drawing, findTwins, NO_TWIN } from "./drawing.js";
import { circumcentre } from "./geometry.js";
import { Triangle, Vertex } from "./triangle.js";

export class Mesh extends Shared {
  private readonly givenVertices: SharedArray<Vertex>;
  private readonly skinny: SharedQueue<Triangle> = new SharedQueue();
  private readonly leastSine: number;

  constructor({ points, corners, isSegment }: Drawing, leastAngle: number) {
    super();
    this.leastSine = Math.sin((leastAngle * Math.PI) / 180);
    this.givenVertices = SharedArray.from(points, ({ x, y }) => new Vertex(x, y));
    const triangles: Triangle[] = [];
    for (let edge = 0; edge < corners.length; edge += 3) {
      const [a, b, c] = corners.slice(edge, edge + 3).map((point) => this.givenVertices[point]);
      const triangle = new Triangle(a, b, c, this.leastSine);
      c.triangle = triangle;
      triangles.push(triangle);
      if (triangle.isSkinny) this.skinny.put(triangle);
    }
    for (const [edge, twin] of findTwins(corners).entries()) {
      const triangle = triangles[Math.floor(edge / 3)];
      if (twin !== NO_TWIN) triangle.join(edge % 3, triangles[Math.floor(twin / 3)]);
      if (isSegment[edge]) triangle.markSegment(edge % 3);
    }
  }

  /** Refines until the queue is empty. Whoever adds to it after that is still at work, and sees to the rest. */
  work(): void {
    let triangle = this.skinny.poll();
    while (triangle !== undefined) {
      const found = this.refine(triangle);
      // A block of its own: inside the long one, the queue would make all refinements conflict.
      triangle = atomic(() => {
        for (const skinny of found) this.skinny.put(skinny);
        return this.skinny.poll();
      });
    }
  }

  /** Inserts the triangle's circumcentre, or halves a segment that is in its way. Returns what is left to refine. */
  private refine(triangle: Triangle): Triangle[] {
    return atomic(() => {
      const found: Triangle[] = [];
      if (!triangle.isRemoved) {
        const cavity = findCavity(triangle, circumcentre(triangle.a, triangle.b, triangle.c));
        const segment = findSegmentInTheWay(cavity);
        const fan = fillCavity(segment === undefined ? cavity : findCavityOnSegment(segment), this.leastSine);
        for (const made of fan) if (made.isSkinny) found.push(made);
      }
      if (triangle.isRemoved) free(triangle);
      else found.push(triangle);
      return found;
    });
  }

  /** The given points keep their indices. Call it once the workers have ended. */
  toDrawing(): Drawing {
    const indices = new Map(this.givenVertices.map((vertex, index) => [vertex, index]));
    const triangles = new Set(this.givenVertices.map((vertex) => vertex.triangle));
    const corners: number[] = [];
    const isSegment: boolean[] = [];
    for (const triangle of triangles) {
      if (triangle === null) continue;
      for (let side = 0; side < 3; side++) {
        const vertex = triangle.start(side);
        const index = indices.get(vertex) ?? indices.size;
        indices.set(vertex, index);
        corners.push(index);
        isSegment.push(triangle.isSegment(side));
        triangles.add(triangle.neighbour(side));
      }
    }
    return { points: Array.from(indices.keys(), ({ x, y }) => ({ x, y })), corners, isSegment };
  }
}
