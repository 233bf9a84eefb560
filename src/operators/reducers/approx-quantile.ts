// A histogram whose bins are numbers with their last bits cut off. It cuts as few bits as leave it few enough bins, so it
// is exact for few values and fine for a narrow range, and its result depends on neither order nor partitions.
import { NUMBER_TYPES } from '../../data/column-types.js';
import { BinCursor } from './bin-cursor.js';
import { wrongValue } from './number-state.js';
import { ObjectState } from './object-state.js';
import { checkFraction } from './quantile.js';
import { reducer, type Source } from './reducer.js';
import type { FromColumn, FromValue, Given, Having, Reducer, Unchecked } from './reducer-types.js';

/** Once all 52 bits of the fraction are cut, there are no more signs and exponents than this. */
const MAX_BINS = 4096;

interface Histogram {
  cutBits: number;
  counts: Map<number, number>;
  least: number;
  greatest: number;
}

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

/** That of the histogram which last gave a result, until it is merged into. `over` asks it again after every row. */
let cursor: BinCursor | undefined;

function binOf(value: number, cutBits: number): number {
  number[0] = value;
  if (cutBits < 32) {
    words[0] &= -1 << cutBits;
  } else {
    words[0] = 0;
    words[1] &= -1 << (cutBits - 32);
  }
  return number[0];
}

function middleOf(bin: number, { cutBits, least, greatest }: Histogram): number {
  if (cutBits === 0 || bin === 0 || !Number.isFinite(bin)) return bin;
  number[0] = bin;
  words[(cutBits - 1) >> 5] |= 1 << (cutBits - 1);
  return Math.min(Math.max(number[0], least), greatest);
}

function addCount({ counts, cutBits }: Histogram, value: number, count: number): void {
  const bin = binOf(value, cutBits);
  counts.set(bin, (counts.get(bin) ?? 0) + count);
}

function coarsen(histogram: Histogram, cutBits: number): void {
  const { counts } = histogram;
  [histogram.counts, histogram.cutBits] = [new Map(), cutBits];
  for (const [bin, count] of counts) addCount(histogram, bin, count);
}

function withinBounds(histogram: Histogram, least: number, greatest: number): Histogram {
  histogram.least = Math.min(histogram.least, least);
  histogram.greatest = Math.max(histogram.greatest, greatest);
  if (histogram.counts.size > MAX_BINS) coarsen(histogram, fewestBitsToCut(histogram));
  return histogram;
}

function fewestBitsToCut({ counts, cutBits }: Histogram): number {
  const bins = Float64Array.from(counts.keys()).sort();
  for (let bits = cutBits + 1; ; bits++) {
    let size = 1;
    for (let at = 1; at < bins.length; at++) if (binOf(bins[at], bits) !== binOf(bins[at - 1], bits)) size++;
    if (size <= MAX_BINS) return bits;
  }
}

function merge(histogram: Histogram, later: Histogram): Histogram {
  cursor = undefined;
  if (later.cutBits > histogram.cutBits) coarsen(histogram, later.cutBits);
  for (const [bin, count] of later.counts) addCount(histogram, bin, count);
  return withinBounds(histogram, later.least, later.greatest);
}

function quantileOf(histogram: Histogram, fraction: number): number | null {
  if (histogram.counts.size === 0) return null;
  const bins = cursor?.counts === histogram.counts ? cursor : new BinCursor(histogram.counts);
  cursor = bins;
  const last = bins.total - 1;
  function valueAt(rank: number): number {
    if (rank === 0 || rank === last) return rank === 0 ? histogram.least : histogram.greatest;
    return middleOf(bins.binAt(rank), histogram);
  }
  const place = last * fraction;
  const [low, high] = [valueAt(Math.floor(place)), valueAt(Math.ceil(place))];
  return low === high ? low : low * (1 - (place % 1)) + high * (place % 1);
}

/** Like `quantile`, in fixed memory. It is within 1% of the value, unless sizes differ by over a billion times. */
export function approxQuantile<Row = Unchecked, Value extends Given<number | Date> = number>(
  fn: (row: Row) => Value,
  fraction: number,
): Reducer<Row, FromValue<Value, 'number'>>;
/** Like `quantile`, in fixed memory. It is within 1% of the value, unless sizes differ by over a billion times. */
export function approxQuantile<Name extends string>(
  column: Name,
  fraction: number,
): Reducer<Having<Name, number | Date>, FromColumn<Name, 'number'>>;
export function approxQuantile(column: Source, fraction: number): Reducer<never, unknown> {
  checkFraction('approxQuantile', fraction);
  function add(histogram: Histogram, given: unknown): Histogram {
    const value = given instanceof Date ? given.getTime() : given;
    if (typeof value !== 'number') throw wrongValue('approxQuantile', column, 'numbers', value);
    addCount(histogram, value, 1);
    if (cursor?.counts === histogram.counts) cursor.added(binOf(value, histogram.cutBits));
    return withinBounds(histogram, value, value);
  }

  return reducer({
    name: 'approxQuantile',
    sources: [column],
    accepts: NUMBER_TYPES,
    resultType: 'float',
    fraction,
    stateWidth: 1,
    start: () =>
      new ObjectState<Histogram, unknown>({
        init: () => ({ cutBits: 0, counts: new Map(), least: Infinity, greatest: -Infinity }),
        add,
        merge,
        finish: (histogram) => quantileOf(histogram, fraction),
      }),
  });
}
