// Centroids lie in tiles of eight: [coordinate 0 of each][coordinate 1 of each]... A SIMD lane thus follows one
// centroid and sums its squares in the order of a plain loop, so both give the same answer, ties included.

function addSquare(total: v128, coordinate: v128, centroids: v128): v128 {
  const difference = f64x2.sub(coordinate, centroids);
  return f64x2.add(total, f64x2.mul(difference, difference));
}

/** Returns the index of the first of the nearest centroids. `distances` has room for every tile. */
export function nearestCentroid(point: usize, dimensions: u32, tiles: usize, count: u32, distances: usize): u32 {
  let at = tiles;
  for (let first: u32 = 0; first < count; first += 8) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let dimension: u32 = 0; dimension < dimensions; dimension++) {
      const coordinate = v128.load64_splat(point + dimension * 8);
      a = inline.always(addSquare(a, coordinate, v128.load(at)));
      b = inline.always(addSquare(b, coordinate, v128.load(at, 16)));
      c = inline.always(addSquare(c, coordinate, v128.load(at, 32)));
      d = inline.always(addSquare(d, coordinate, v128.load(at, 48)));
      at += 64;
    }
    v128.store(distances + first * 8, a);
    v128.store(distances + first * 8, b, 16);
    v128.store(distances + first * 8, c, 32);
    v128.store(distances + first * 8, d, 48);
  }
  let best: u32 = 0;
  let bestDistance: f64 = Infinity;
  for (let index: u32 = 0; index < count; index++) {
    const distance = load<f64>(distances + index * 8);
    if (distance < bestDistance) {
      best = index;
      bestDistance = distance;
    }
  }
  return best;
}
