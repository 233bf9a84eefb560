// A first search for the nearest centroid in single precision, which takes a third of the time. It answers only where
// one centroid leads by more than the rounding of either precision could account for.
//
// Coordinates are taken from the centroids' middle. A centroid c scores |c|^2 - 2 p.c, which is its squared distance
// from p, less |p|^2. Centroids lie in tiles of sixteen: [|c|^2 of each][-2 * coordinate 0 of each]...

const TILE_BYTES: u32 = 64;

/** Between these, single precision neither overflows nor loses more than the margin allows for. */
const MIN_SCALE = 1e-20;
const MAX_SCALE = 1e30;

function addProducts(totals: v128, coordinate: v128, factors: v128): v128 {
  return f32x4.add(totals, f32x4.mul(coordinate, factors));
}

/** Returns the least score in each lane. */
function scoreTile(point: usize, pointEnd: usize, tile: usize, scores: usize): v128 {
  let a = v128.load(tile);
  let b = v128.load(tile, 16);
  let c = v128.load(tile, 32);
  let d = v128.load(tile, 48);
  let factors = tile;
  let at = point;
  do {
    const coordinate = v128.load32_splat(at);
    factors += TILE_BYTES;
    a = inline.always(addProducts(a, coordinate, v128.load(factors)));
    b = inline.always(addProducts(b, coordinate, v128.load(factors, 16)));
    c = inline.always(addProducts(c, coordinate, v128.load(factors, 32)));
    d = inline.always(addProducts(d, coordinate, v128.load(factors, 48)));
    at += 4;
  } while (at < pointEnd);
  v128.store(scores, a);
  v128.store(scores, b, 16);
  v128.store(scores, c, 32);
  v128.store(scores, d, 48);
  return f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d));
}

/**
 * Returns the index of the nearest centroid, or -1 if that is too close to call. `reach` is the largest |c|^2.
 * `room` is for an f32 for each place in the tiles and each dimension.
 */
export function clearlyNearest(
  point: usize,
  dimensions: u32,
  middle: usize,
  tiles: usize,
  tileCount: u32,
  reach: f64,
  room: usize,
): i32 {
  const scoresEnd = room + tileCount * TILE_BYTES;
  let scale = reach;
  for (let dimension: u32 = 0; dimension < dimensions; dimension++) {
    const coordinate = load<f64>(point + dimension * 8) - load<f64>(middle + dimension * 8);
    store<f32>(scoresEnd + dimension * 4, <f32>coordinate);
    scale += coordinate * coordinate;
  }
  if (!(scale > MIN_SCALE && scale < MAX_SCALE)) return -1;

  let least = f32x4.splat(Infinity);
  for (let index: u32 = 0; index < tileCount; index++) {
    const tile = tiles + index * (dimensions + 1) * TILE_BYTES;
    const lowest = inline.always(scoreTile(scoresEnd, scoresEnd + dimensions * 4, tile, room + index * TILE_BYTES));
    least = f32x4.pmin(least, lowest);
  }
  least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
  least = f32x4.pmin(least, f32x4.shuffle(least, least, 1, 0, 3, 2));
  // A score is off by under (dimensions + 5) * 2^-24 * (|p| + |c|)^2, and that square is at most twice the scale.
  const limit = f32x4.add(least, f32x4.splat(<f32>((<f64>(dimensions + 8) * scale) / 4194304)));

  let contenders = 0;
  let best = 0;
  for (let at = room; at < scoresEnd; at += 16) {
    const within = i32x4.bitmask(f32x4.le(v128.load(at), limit));
    contenders += popcnt(within);
    best = select<i32>(<i32>(at - room) / 4 + ctz(within), best, within);
  }
  return contenders === 1 ? best : -1;
}
