import { createKernel, PAGE_BYTES } from '../kernel/instance.js';
import { HEAP_START } from '../kernel/layout.js';
import { MillraceError } from '../support/errors.js';

const TILE = 8;

/** A kernel of its own, since a search outlives tasks. It holds the centroids of the search that ran last. */
let instance: ReturnType<typeof createKernel> | undefined;
let loaded: Float64Array | undefined;
let memory: Float64Array = new Float64Array(0);

function load(tiles: Float64Array, spareNumbers: number): void {
  instance ??= createKernel();
  const missing = HEAP_START + (tiles.length + spareNumbers) * 8 - instance.memory.buffer.byteLength;
  if (missing > 0) instance.memory.grow(Math.ceil(missing / PAGE_BYTES));
  memory = new Float64Array(instance.memory.buffer, HEAP_START);
  memory.set(tiles);
  loaded = tiles;
}

/**
 * Makes a function that gives the index of the centroid nearest to a point, by Euclidean distance, and the lowest
 * index on a tie. It uses SIMD, and gives exactly the answers of a plain loop.
 */
export function nearestCentroid(centroids: readonly ArrayLike<number>[]): (point: ArrayLike<number>) => number {
  const count = centroids.length;
  if (count === 0) throw new MillraceError('job', 'nearestCentroid() needs at least one centroid.');
  const dimensions = centroids[0].length;
  const checkLength = ({ length }: ArrayLike<number>): void => {
    if (length === dimensions) return;
    throw new MillraceError('job', `nearestCentroid() met points of both ${dimensions} and ${length} coordinates.`);
  };

  const places = Math.ceil(count / TILE) * TILE;
  const tiles = new Float64Array(places * dimensions);
  centroids.forEach((centroid, index) => {
    checkLength(centroid);
    const first = (index - (index % TILE)) * dimensions + (index % TILE);
    for (let dimension = 0; dimension < dimensions; dimension++) tiles[first + dimension * TILE] = centroid[dimension];
  });
  const pointAddress = HEAP_START + tiles.byteLength;

  return (point) => {
    checkLength(point);
    if (loaded !== tiles) load(tiles, dimensions + places);
    for (let dimension = 0; dimension < dimensions; dimension++) memory[tiles.length + dimension] = point[dimension];
    const { kernel } = instance as NonNullable<typeof instance>;
    return kernel.nearestCentroid(pointAddress, dimensions, HEAP_START, count, pointAddress + dimensions * 8);
  };
}
