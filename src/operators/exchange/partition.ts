// A partitioned output is sorted by the path of each row's folder, stably, so that the driver can write one file after
// another however many there are. A last stage merges the runs and encodes each folder's rows.
import { type Batch, ColumnPicker } from '../../data/batch/batch.js';
import { Packer } from '../../data/batch/packer.js';
import { sliceVector, type Vector, valuesOf } from '../../data/batch/vector.js';
import { Arena } from '../../data/kernel/arena.js';
import { Dictionary } from '../../data/kernel/dictionary.js';
import { heap, kernel, Scratch, type Spans } from '../../data/kernel/heap.js';
import { SPAN_BYTES } from '../../data/kernel/layout.js';
import { columnIn, isOpen, type Schema, type SchemaColumn, writtenType } from '../../data/schema.js';
import { cellText } from '../../io/cells/cell-text.js';
import type { TypeOptions } from '../../io/formats/format.js';
import { TypeSurvey } from '../../io/formats/type-survey.js';
import { folderName } from '../../io/storage/hive-names.js';
import { MillraceError } from '../../support/errors.js';
import { describeValue } from '../../support/values.js';
import { quoted } from '../../support/wording.js';
import type { GraphNode } from '../contract/graph.js';
import type { StepKind } from '../contract/operator.js';
import type { Target } from '../contract/plan.js';
import { columnList } from '../shared/columns.js';
import { reportTypes } from './encode.js';

/** The longest name that common file systems take. */
const MAX_NAME_BYTES = 255;
const MARKS_PER_BLOCK = 256;
/** A sort key ends in the length of what its group shares. */
export const KEY_END_BYTES = 4;

function folderOf(column: SchemaColumn, value: unknown): string {
  const refuse = (problem: string): MillraceError =>
    new MillraceError('data', `--partition-by cannot name a folder for the column ${quoted(column.name)}: ${problem}.`);
  if (typeof value === 'object' && value !== null && !(value instanceof Date))
    throw refuse(`it holds ${describeValue(value)}`);
  const text = cellText(value, writtenType(column));
  const name = folderName(column.name, text);
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return `${name}/`;
  throw refuse(`${quoted(text)} would take more than ${MAX_NAME_BYTES} bytes`);
}

/** Gives each row the path of its folder as a sort key. Each path is spelt once. */
class FolderKeys {
  private readonly picker: ColumnPicker;
  private readonly packer = new Packer();
  private readonly dictionary = new Dictionary();
  private readonly paths = new Arena();
  private readonly byCode = new Scratch();
  private readonly byRow = new Scratch();

  constructor(private readonly columns: readonly SchemaColumn[]) {
    this.picker = new ColumnPicker(columns.map(({ name }) => name));
  }

  of(batch: Batch): Spans {
    const { dictionary, byCode } = this;
    const vectors = this.picker.pick(batch);
    let known = dictionary.size;
    const codes = dictionary.intern(this.packer.keys(vectors, batch.length));
    const spans = heap.i32(byCode.extend(dictionary.size * SPAN_BYTES, known * SPAN_BYTES), dictionary.size * 2);
    for (let row = 0; known < dictionary.size; row++)
      if (codes[row] === known) spans.set(this.store(vectors, row), known++ * 2);
    const keys = this.byRow.spans(batch.length);
    kernel.gather(byCode.address, codes.byteOffset, batch.length, keys.byteOffset);
    return keys;
  }

  private store(vectors: readonly Vector[], row: number): [address: number, length: number] {
    const valueIn = (vector: Vector): unknown => valuesOf(sliceVector(vector, row, row + 1))[0];
    const path = this.columns.map((column, index) => folderOf(column, valueIn(vectors[index]))).join('');
    const length = Buffer.byteLength(path);
    const address = this.paths.reserve(length + KEY_END_BYTES);
    heap.bytes.write(path, address);
    this.paths.commit(heap.bytes.writeUInt32LE(length, address + length));
    return [address, length + KEY_END_BYTES];
  }
}

interface PartitionStep {
  readonly target: Target;
  readonly schema: Schema;
  readonly by: readonly string[];
  /** Present if the format stores types. */
  readonly types?: TypeOptions;
}

export const partitionStep: StepKind<GraphNode, PartitionStep> = {
  describe: ({ by, target }, _, wording) =>
    `sort into folders by ${columnList(by)}; send ${wording.destinationOf(target.exchange)}`,
  start({ target, schema, by, types }, node, _next, context) {
    const keys = new FolderKeys(by.map((name) => columnIn(schema, name) as SchemaColumn));
    const survey = types || isOpen(schema) ? new TypeSurvey(schema, types?.lists) : undefined;
    const records = context.recordBuffer(target);
    const picker = new ColumnPicker(target.exchange.columns);
    const layout = { markBytes: context.blockBytes / MARKS_PER_BLOCK, markEveryGroup: false, byPrefix: false };
    const flush = (): void => void context.shuffling(() => records.flushSorted(layout));
    return {
      push(batch) {
        records.append(keys.of(batch), picker.pick(batch));
        survey?.add(batch);
        if (records.bytes >= context.blockBytes) flush();
      },
      finish() {
        flush();
        if (survey) reportTypes(survey, node, target, context);
      },
    };
  },
};
