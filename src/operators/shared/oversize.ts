// One key's state or rows cannot be spilled, since they must be in memory at once. When they would not fit, the
// run fails with a message that names the key, before the worker runs out of memory.
import { Unpacker } from '../../data/batch/unpacker.js';
import { TextVector, type Vector, valuesOf } from '../../data/batch/vector.js';
import { Dictionary } from '../../data/kernel/dictionary.js';
import { type Spans, sliceSpans } from '../../data/kernel/heap.js';
import { type Slice, sizeOf } from '../../data/shuffle/block.js';
import { loadRecords, RecordOrderer } from '../../data/shuffle/record-list.js';
import { jsonText } from '../../io/cells/cell-text.js';
import { MillraceError } from '../../support/errors.js';
import { formatSize } from '../../support/units.js';
import { excerpt, grouped } from '../../support/wording.js';
import type { Groups } from '../aggregate/groups.js';

const OBJECT_BYTES = 32;
const GROWTH = 4;
const SLOT_BYTES = 12;
const HASHED_SLOT_BYTES = 40;
/** A Set stops at 2^24, and the next partials must still fit. */
const MAX_SET_SIZE = 10_000_000;

/** Roughly what a value takes in memory, with the room that its growing and copying need. */
function weigh(value: unknown): number {
  if (typeof value === 'string') return OBJECT_BYTES + value.length;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return OBJECT_BYTES + value.byteLength * GROWTH;
  const slot = Array.isArray(value) ? SLOT_BYTES : HASHED_SLOT_BYTES;
  let bytes = OBJECT_BYTES;
  for (const item of Symbol.iterator in value ? (value as Iterable<unknown>) : Object.values(value))
    bytes += slot + weigh(item);
  return bytes;
}

function weighState(state: Vector, group: number): number {
  if (state instanceof TextVector) return OBJECT_BYTES + state.spans[group * 2 + 1] * GROWTH;
  return Array.isArray(state) ? weigh(state[group]) : 8;
}

function largestIndex(amounts: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 1; index < amounts.length; index++) if (amounts[index] > amounts[largest]) largest = index;
  return largest;
}

/** Words the `keys` among the cells of one record, which are `columns`. */
function keyText(record: Spans, part: 'key' | 'value', columns: readonly string[], keys = columns): string {
  if (keys.length === 0) return 'its only group';
  const cells = new Unpacker(columns.length, part).unpack(record).map((vector) => valuesOf(vector)[0]);
  const named = keys
    .filter((key) => columns.includes(key))
    .map((key) => [key.replace('\0', ''), cells[columns.indexOf(key)]] as const);
  return named.length > 0 ? `the key ${excerpt(jsonText(new Map(named)))}` : 'one key';
}

function tooLarge(what: string, limit: number, advice: string): MillraceError {
  return new MillraceError(
    'data',
    `${what} more than the ${formatSize(limit)} of memory that one task has. ${advice}, or raise --memory.`,
  );
}

export function checkStates(groups: Groups, keys: readonly string[], limit: number): void {
  const { dictionary } = groups;
  const keyOf = (group: number): string => keyText(sliceSpans(dictionary.keys(), group, group + 1), 'key', keys);
  const weights = new Float64Array(dictionary.size);
  for (const state of groups.states(0, dictionary.size)) {
    const crowded = Array.isArray(state)
      ? state.findIndex((value) => value instanceof Set && value.size > MAX_SET_SIZE)
      : -1;
    if (crowded >= 0) {
      throw new MillraceError(
        'data',
        `There are over ${grouped(MAX_SET_SIZE)} different values for ${keyOf(crowded)}. Use the distinct() step, then count().`,
      );
    }
    for (let group = 0; group < weights.length; group++) weights[group] += weighState(state, group);
  }
  const total = weights.reduce((sum, weight) => sum + weight, dictionary.bytes);
  if (total <= limit) return;
  const heaviest = largestIndex(weights);
  if (weights[heaviest] < total / 4)
    throw tooLarge('The keys of one shuffle bucket need', limit, 'Use fewer --workers');
  throw tooLarge(`The state of ${keyOf(heaviest)} needs`, limit, 'Use more keys, or a reducer that keeps less');
}

/** A task is too large only because of one key, so that key is the commonest in its largest slice. */
function largestSlice(slices: readonly Slice[]): Spans {
  return loadRecords([slices[largestIndex(slices.map((slice) => sizeOf([slice])))]]);
}

export function groupTooLarge(
  slices: readonly Slice[],
  columns: readonly string[],
  keys: readonly string[],
  limit: number,
): MillraceError {
  const records = largestSlice(slices);
  const starts = new RecordOrderer().groupStarts(records);
  const first = starts[largestIndex(starts.subarray(1).map((end, group) => end - starts[group]))];
  const key = keyText(sliceSpans(records, first, first + 1), 'value', columns, keys);
  return tooLarge(`The rows of ${key} need`, limit, 'Use more keys, select() fewer columns');
}

export function joinSideTooLarge(slices: readonly Slice[], keys: readonly string[], limit: number): MillraceError {
  const dictionary = new Dictionary();
  const codes = dictionary.intern(largestSlice(slices));
  const counts = new Int32Array(dictionary.size);
  for (const code of codes) counts[code]++;
  const commonest = largestIndex(counts);
  const key = keyText(sliceSpans(dictionary.keys(), commonest, commonest + 1), 'key', keys);
  return tooLarge(`The rows to be joined on ${key} need`, limit, 'Reduce that side first');
}
