// Decimals as `data/decimals.ts` has them: there are `power` units in 1, and the kernel takes fewer than `limit`.

/** The whole number of units, or NaN if the value is no such decimal. */
export function quickUnits(value: f64, power: f64, limit: f64): f64 {
  const units = nearest(value * power);
  return abs(units) < limit && (power === 1 ? units : units / power) === value ? units : NaN;
}

/** Makes NaN of each number that has no `quickUnits`, and rids the others of negative zero. Returns whether all had. */
export function keepDecimals(values: usize, count: u32, power: f64, limit: f64): bool {
  let allFit = true;
  for (let at = values; at < values + count * 8; at += 8) {
    const value = load<f64>(at);
    const fits = Number.isNaN(value) || !Number.isNaN(inline.always(quickUnits(value, power, limit)));
    store<f64>(at, fits ? value + 0.0 : NaN);
    if (!fits) allFit = false;
  }
  return allFit;
}

/** The square of the most that two roundings change a number by, with some to spare. */
const ROUNDING: f64 = 1e-31;

/** Stores the units of two numbers, and marks those that have none. Squares are compared, as `abs` needs a mask. */
function storePair(pair: v128, powers: v128, limits: v128, to: usize, exact: bool): v128 {
  const scaled = f64x2.mul(pair, powers);
  const units = f64x2.nearest(scaled);
  v128.store(to, units);
  const squares = f64x2.mul(units, units);
  const errors = exact ? f64x2.sub(f64x2.div(units, powers), pair) : f64x2.sub(units, scaled);
  const differs = exact
    ? f64x2.gt(f64x2.abs(errors), f64x2.splat(0))
    : f64x2.gt(f64x2.mul(errors, errors), f64x2.mul(squares, f64x2.splat(ROUNDING)));
  return v128.or(differs, f64x2.ge(squares, limits));
}

function storeUnits(values: usize, count: u32, power: f64, limit: f64, to: usize, exact: bool): bool {
  const powers = f64x2.splat(power);
  const limits = f64x2.splat(limit * limit);
  // The last number goes first, in case it has no partner.
  const last = (count - 1) * 8;
  let unfit = inline.always(storePair(v128.load64_splat(values + last), powers, limits, to + last, exact));
  for (let at: u32 = 0; at < last; at += 16)
    unfit = v128.or(unfit, inline.always(storePair(v128.load(values + at), powers, limits, to + at, exact)));
  return !v128.any_true(unfit);
}

/**
 * Writes the units of each number at `to`, and returns whether all were `quickUnits`. Unless it must be `exact`, it
 * saves a division, and takes a number for a decimal that is only a rounding error away.
 */
export function toUnits(values: usize, count: u32, power: f64, limit: f64, to: usize, exact: bool): bool {
  if (count === 0 || Number.isNaN(power)) return count === 0;
  if (exact) return inline.always(storeUnits(values, count, power, limit, to, true));
  return inline.always(storeUnits(values, count, power, limit, to, false));
}
