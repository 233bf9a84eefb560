import { BATCH_ROWS, namedColumns } from '../../batch/batch.js';
import { Packer } from '../../batch/packer.js';
import { Unpacker } from '../../batch/unpacker.js';
import { stateColumns } from '../../job/graph.js';
import { Scratch, type Spans, sliceSpans, spanCount } from '../../kernel/heap.js';
import type { SourceOf } from '../../plan/plan.js';
import { sizeOf } from '../../shuffle/block.js';
import { loadRecords, RecordOrderer } from '../../shuffle/record-list.js';
import { gatherSlices } from '../../shuffle/split.js';
import type { Operator, TaskContext } from '../context.js';
import { Groups } from '../groups.js';
import { checkStates } from '../oversize.js';

/** Buckets are merged together until they have this many groups, which keeps the table in the cache. */
const GROUPS_PER_PASS = 2048;

/** States take up to about this many times the bytes of their records. */
const STATE_GROWTH = 12;
const MAX_PIECE_BYTES = 24 << 20;

/**
 * Merges partial states and finishes them. Groups come out by bucket and then by first appearance, so their order
 * does not depend on how buckets were shared among tasks.
 */
export function merge(source: SourceOf<'merge'>, next: Operator, context: TaskContext): number {
  const node = context.node<'aggregate'>(source.node);
  const reducers = node.reducers.map(([, reducer]) => reducer);
  const names = node.reducers.flatMap(([name, reducer], index) =>
    node.gives === 'states' ? stateColumns(index, reducer) : name,
  );
  const groups = new Groups(reducers, source.types);
  const { dictionary } = groups;
  const states = new Unpacker(
    reducers.reduce((width, reducer) => width + reducer.stateWidth, 0),
    'value',
  );
  const keys = new Unpacker(source.keys.length, 'key', true);

  function takeIn(records: Spans): void {
    groups.merge(groups.codesOf(records), states.unpack(records));
  }

  function giveOut(): void {
    for (let from = 0; from < dictionary.size; from += BATCH_ROWS) {
      const to = Math.min(from + BATCH_ROWS, dictionary.size);
      const values = node.gives === 'states' ? groups.states(from, to) : groups.results(from, to);
      const vectors = [...keys.unpack(sliceSpans(dictionary.keys(), from, to)), ...values];
      next.push({ length: to - from, columns: namedColumns([...source.keys, ...names], vectors) });
    }
    groups.clear();
  }

  // Without keys there is one group, even if there are no rows.
  if (source.keys.length === 0) groups.codesOf(new Packer().keys([], 1));
  const { slices = [], oneBucket, setup } = context.task;
  const pieceBytes = Math.min(setup.maxTaskBytes / STATE_GROWTH, MAX_PIECE_BYTES);
  const inPieces = oneBucket && sizeOf(slices) > pieceBytes;
  const room = { bytes: new Scratch(), list: new Scratch() };
  const orderer = new RecordOrderer();
  let count = 0;
  // A bucket cannot be divided among tasks, but its partials can be taken in a few at a time.
  for (const piece of inPieces ? gatherSlices(slices, pieceBytes) : [slices]) {
    const { list, ends } = context.shuffling(() => orderer.byBucket(loadRecords(piece, room)));
    let done = 0;
    for (const end of ends) {
      if (end - done < BATCH_ROWS / 2 && end < spanCount(list)) continue;
      for (; done < end; done = Math.min(done + BATCH_ROWS, end))
        takeIn(sliceSpans(list, done, Math.min(done + BATCH_ROWS, end)));
      if (!inPieces && dictionary.size >= GROUPS_PER_PASS) giveOut();
    }
    count += done;
    if (inPieces) checkStates(groups, source.keys, setup.maxTaskBytes);
  }
  giveOut();
  return count;
}
