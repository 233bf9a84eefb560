// HyperLogLog. A value's hash picks a register, which keeps the longest run of leading zeros among the hashes that
// picked it. Merging takes the larger of each register, so the result depends on neither order nor partitions.
import { wrongValue } from './number-state.js';
import { ObjectState } from './object-state.js';
import { reducer, type Source } from './reducer.js';
import type { Given, Having, Reducer, Scalar, Unchecked } from './reducer-types.js';
import { hashScalar } from './scalar-hash.js';

const REGISTERS = 2 ** 14;
/** Up to this many hashes are kept as they are, which takes less memory than the registers, and is exact. */
const MAX_HASHES = 512;
/** What is left of a hash once it has picked its register. */
const RUN_BITS = 32;

type Sketch = Set<number> | Uint8Array;

/** `over` asks for an estimate after every row, and few rows change a register. */
const estimates = new WeakMap<Uint8Array, number>();

function addHash(sketch: Sketch, hash: number): Sketch {
  if (sketch instanceof Set)
    return sketch.add(hash).size <= MAX_HASHES ? sketch : addAll(new Uint8Array(REGISTERS), sketch);
  const register = Math.floor(hash / 2 ** RUN_BITS) & (REGISTERS - 1);
  if (Math.clz32(hash) < sketch[register]) return sketch;
  sketch[register] = Math.clz32(hash) + 1;
  estimates.delete(sketch);
  return sketch;
}

function addAll(sketch: Sketch, hashes: Set<number>): Sketch {
  let all = sketch;
  for (const hash of hashes) all = addHash(all, hash);
  return all;
}

function merge(sketch: Sketch, later: Sketch): Sketch {
  if (later instanceof Set) return addAll(sketch, later);
  if (sketch instanceof Set) return addAll(later.slice(), sketch);
  for (let register = 0; register < REGISTERS; register++)
    sketch[register] = Math.max(sketch[register], later[register]);
  estimates.delete(sketch);
  return sketch;
}

/** What the empty registers, which are this share of all, add to the harmonic sum. */
function weightOfEmpty(share: number): number {
  let weight = share;
  for (let power = share * share, factor = 1; power > 0; power *= power, factor *= 2) weight += power * factor;
  return weight;
}

/** Ertl's estimator (2017), which has no bias at any size, and so needs no table of corrections. */
function estimate(sketch: Uint8Array): number {
  const counts = new Array<number>(RUN_BITS + 2).fill(0);
  for (const run of sketch) counts[run]++;
  const [empty, ...filled] = counts;
  const harmonic = filled.reduce(
    (sum, count, index) => sum + count / 2 ** (index + 1),
    REGISTERS * weightOfEmpty(empty / REGISTERS),
  );
  return Math.round(REGISTERS ** 2 / (2 * Math.LN2 * harmonic));
}

function finish(sketch: Sketch): number {
  if (sketch instanceof Set) return sketch.size;
  if (!estimates.has(sketch)) estimates.set(sketch, estimate(sketch));
  return estimates.get(sketch) as number;
}

/** About how many different values a function gives, in at most 16 KiB a group. The standard error is 0.81%. */
export function approxDistinct<Row = Unchecked>(fn: (row: Row) => Given<Scalar>): Reducer<Row, number>;
/** About how many different values a column has, in at most 16 KiB a group. The standard error is 0.81%. */
export function approxDistinct<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, number>;
export function approxDistinct(column: Source): Reducer<never, unknown> {
  function add(sketch: Sketch, value: Scalar): Sketch {
    if (typeof value === 'object' && !(value instanceof Date))
      throw wrongValue('approxDistinct', column, 'text, numbers, dates or booleans', value);
    return addHash(sketch, hashScalar(value));
  }

  return reducer({
    name: 'approxDistinct',
    sources: [column],
    resultType: 'int',
    stateWidth: 1,
    start: () => new ObjectState<Sketch, Scalar>({ init: () => new Set(), add, merge, finish }),
  });
}
