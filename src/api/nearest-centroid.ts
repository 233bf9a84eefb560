import { createKernel, PAGE_BYTES } from '../data/kernel/instance.js';
import { HEAP_START } from '../data/kernel/layout.js';
import { NUMBER, wrongArgument } from '../support/arguments.js';
import { MillraceError } from '../support/errors.js';

type Points = readonly ArrayLike<number>[];

const EXACT_TILE = 8;
const ROUGH_TILE = 16;
/** The rough search pays only beyond these, and its margin holds only up to the last. */
const MIN_ROUGH_COUNT = 16;
const MIN_ROUGH_DIMENSIONS = 4;
const MAX_ROUGH_DIMENSIONS = 65536;

/** A kernel of its own, since a search outlives tasks. It holds the centroids of the search that ran last. */
let instance: ReturnType<typeof createKernel> | undefined;
let loaded: object | undefined;
let memory: Float64Array = new Float64Array(0);

function load(parts: readonly ArrayBufferView[], spareBytes: number): void {
  instance ??= createKernel();
  const bytes = Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer)));
  const missing = HEAP_START + bytes.length + spareBytes - instance.memory.buffer.byteLength;
  if (missing > 0) instance.memory.grow(Math.ceil(missing / PAGE_BYTES));
  new Uint8Array(instance.memory.buffer).set(bytes, HEAP_START);
  memory = new Float64Array(instance.memory.buffer, HEAP_START + bytes.length);
  loaded = parts;
}

/** See `kernel/assembly/nearest.ts`. */
function exactTiles(centroids: Points, dimensions: number): Float64Array {
  const tiles = new Float64Array(Math.ceil(centroids.length / EXACT_TILE) * EXACT_TILE * dimensions);
  centroids.forEach((centroid, index) => {
    const first = (index - (index % EXACT_TILE)) * dimensions + (index % EXACT_TILE);
    for (let dimension = 0; dimension < dimensions; dimension++)
      tiles[first + dimension * EXACT_TILE] = centroid[dimension];
  });
  return tiles;
}

/** See `kernel/assembly/nearest-rough.ts`. */
function roughTiles(centroids: Points, middle: Float64Array): { tiles: Float32Array; reach: number } {
  const places = Math.ceil(centroids.length / ROUGH_TILE) * ROUGH_TILE;
  const tiles = new Float32Array(places * (middle.length + 1));
  let reach = 0;
  for (let index = 0; index < places; index++) {
    const first = (index - (index % ROUGH_TILE)) * (middle.length + 1) + (index % ROUGH_TILE);
    tiles[first] = Infinity;
    if (index >= centroids.length) continue;
    let square = 0;
    for (let dimension = 0; dimension < middle.length; dimension++) {
      const coordinate = centroids[index][dimension] - middle[dimension];
      tiles[first + (dimension + 1) * ROUGH_TILE] = -2 * coordinate;
      square += coordinate * coordinate;
    }
    tiles[first] = square;
    reach = Math.max(reach, square);
  }
  return { tiles, reach };
}

function lengthOf(point: ArrayLike<number>): number {
  if (typeof point === 'object' && typeof point?.length === 'number') return point.length;
  throw wrongArgument('nearestCentroid', 'each point as a list of numbers', point);
}

/** For a coordinate that is not a number, but may stand for one. */
function toCoordinate(value: unknown): number {
  if (value === null || typeof value === 'boolean' || NUMBER.test(value)) return Number(value);
  throw wrongArgument('nearestCentroid', 'numbers as coordinates', value);
}

/**
 * Makes a function that gives the index of the centroid nearest to a point, by Euclidean distance, and the lowest
 * index on a tie. It uses SIMD, and gives exactly the answers of a plain loop.
 */
export function nearestCentroid(centroids: readonly ArrayLike<number>[]): (point: ArrayLike<number>) => number {
  if (!Array.isArray(centroids)) throw wrongArgument('nearestCentroid', 'a list of centroids', centroids);
  const count = centroids.length;
  if (count === 0) throw new MillraceError('job', 'nearestCentroid() needs at least one centroid.');
  const dimensions = lengthOf(centroids[0]);
  const checkLength = (point: ArrayLike<number>): void => {
    const length = lengthOf(point);
    if (length === dimensions) return;
    throw new MillraceError('job', `nearestCentroid() met points of both ${dimensions} and ${length} coordinates.`);
  };

  for (const centroid of centroids) {
    checkLength(centroid);
    for (let dimension = 0; dimension < dimensions; dimension++)
      if (typeof centroid[dimension] !== 'number') toCoordinate(centroid[dimension]);
  }
  const exact = exactTiles(centroids, dimensions);
  const middle = new Float64Array(dimensions).map(
    (_, dimension) => centroids.reduce((sum, centroid) => sum + centroid[dimension], 0) / count,
  );
  const { tiles: rough, reach } = roughTiles(centroids, middle);
  const roughCount = Math.ceil(count / ROUGH_TILE);
  const roughFirst =
    count >= MIN_ROUGH_COUNT && dimensions >= MIN_ROUGH_DIMENSIONS && dimensions <= MAX_ROUGH_DIMENSIONS;
  const parts = [exact, rough, middle];
  const roughAt = HEAP_START + exact.byteLength;
  const middleAt = roughAt + rough.byteLength;
  const pointAt = middleAt + middle.byteLength;
  const room = pointAt + dimensions * 8;

  return (point) => {
    checkLength(point);
    if (loaded !== parts) load(parts, (dimensions * 2 + roughCount * ROUGH_TILE) * 8);
    const coordinates = memory;
    for (let dimension = 0; dimension < dimensions; dimension++) {
      const value = point[dimension];
      coordinates[dimension] = typeof value === 'number' ? value : toCoordinate(value);
    }
    const { kernel } = instance as NonNullable<typeof instance>;
    const clear = roughFirst
      ? kernel.clearlyNearest(pointAt, dimensions, middleAt, roughAt, roughCount, reach, room)
      : -1;
    return clear >= 0 ? clear : kernel.nearestCentroid(pointAt, dimensions, HEAP_START, count, room);
  };
}
