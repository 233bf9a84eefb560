import { BATCH_ROWS, ColumnPicker, RowChooser } from '../data/batch/batch.js';
import { SpanEncoder } from '../data/batch/packer.js';
import { StringCache, TextVector, type Vector, valuesOf } from '../data/batch/vector.js';
import { CellWriter } from '../data/codec/cell-writer.js';
import { heap, kernel, Scratch, type Spans, sliceSpans } from '../data/kernel/heap.js';
import { RESULT_CURSOR } from '../data/kernel/layout.js';
import type { StepOf } from './contract/plan.js';
import { type Processor, pipelined, type TaskContext } from './contract/task-context.js';
import { wrongValue } from './reducers/number-state.js';

/** Pieces are short and cheap, so a batch takes more of them than it would of rows. */
const PIECES = BATCH_ROWS * 4;

function spansOf(vector: Vector, column: string, encoder: SpanEncoder): Spans {
  if (vector instanceof TextVector) return vector.spans;
  return encoder.encode(valuesOf(vector), (writer, value) => {
    if (value === null) return false;
    if (typeof value !== 'string') throw wrongValue('split', column, 'text', value);
    writer.text(value);
    return true;
  });
}

/** Gives a row for each piece of a text. The pieces stay where the text is, and become no strings. */
export function split(step: StepOf<'split'>, next: Processor, context: TaskContext): Processor {
  const { column, separator } = context.node<'split'>(step.node);
  const writer = new CellWriter();
  writer.text(separator);
  const separatorAddress = new Scratch().store(writer.written());
  const picker = new ColumnPicker([column]);
  const chooser = new RowChooser(step.keeps);
  const encoder = new SpanEncoder();
  const cache = new StringCache();
  const [rowScratch, pieceScratch] = [new Scratch(), new Scratch()];

  return pipelined(next, (batch) => {
    const texts = spansOf(picker.pick(batch)[0], column, encoder);
    for (let first = 0; first < batch.length; ) {
      // The first row must fit even if it is nothing but separators.
      const room = PIECES + texts[first * 2 + 1];
      const [rows, pieces] = [rowScratch.i32(room), pieceScratch.spans(room)];
      const count = kernel.splitText(
        texts.byteOffset,
        first,
        batch.length,
        separatorAddress,
        writer.length,
        rows.byteOffset,
        pieces.byteOffset,
        room,
      );
      first = heap.result(RESULT_CURSOR);
      for (let from = 0; from < count; from += PIECES * 2) {
        const to = Math.min(from + PIECES * 2, count);
        const chosen = chooser.choose(batch, rows.subarray(from, to));
        chosen.columns.set(column, new TextVector(sliceSpans(pieces, from, to), cache));
        next.push(chosen);
      }
    }
  });
}
