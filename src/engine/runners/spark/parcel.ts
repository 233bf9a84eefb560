// A task travels without its large bytes, which Spark moves in its own ways: slices by a shuffle, and the rest by
// broadcast. It is taken apart here for the driver, and put together again for the executor.
import { basename, dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Slice } from '../../../data/shuffle/block.js';
import type { SharedBytes, Task } from '../../../operators/contract/task.js';
import { ownedCopy } from '../../../support/bytes.js';

export interface Parcel {
  readonly task: Buffer;
  readonly shared: readonly SharedBytes[];
  readonly slices: readonly Slice[];
  /** The size of the input among `shared`, if the driver read it. */
  readonly streamedBytes: number;
  /** The path of an input that the driver has copied to its temporary folder, where no executor can read it. */
  readonly spooled?: string;
}

interface Contents {
  readonly task: Task;
  readonly isSpooled: boolean;
}

const NOTHING = new Uint8Array();

/** Replaces each of a task's large bytes, always in the same order. */
function withBytes(task: Task, replace: (bytes: Uint8Array, key?: string) => Uint8Array): Task {
  const swap = <Shared extends SharedBytes>(each: Shared): Shared => ({
    ...each,
    bytes: replace(each.bytes, each.key),
  });
  const partitions = task.partitions?.map((each) => (each.bytes ? { ...each, bytes: replace(each.bytes) } : each));
  return { ...task, partitions, values: task.values.map(swap), tables: task.tables.map(swap) };
}

function withSlices(task: Task, replace: (slice: Slice) => Slice): Task {
  return { ...task, slices: task.slices?.map(replace), tableSlices: task.tableSlices?.map(replace) };
}

let inputsStreamed = 0;

export function pack(whole: Task, tempFolder: string): Parcel {
  const shared: SharedBytes[] = [];
  const slices: Slice[] = [];
  let streamedBytes = 0;
  const light = withBytes(whole, (bytes, key) => {
    if (key === undefined) streamedBytes = bytes.length;
    // The driver will use the buffer of a streamed input again.
    shared.push(key === undefined ? { key: `input ${inputsStreamed++}`, bytes: ownedCopy(bytes) } : { key, bytes });
    return NOTHING;
  });
  const task = withSlices(light, (slice) => {
    slices.push(slice);
    return { ...slice, location: { remote: '' } };
  });
  // A spooled file never shares its task.
  const path = task.partitions?.[0].file?.path;
  const spooled = path && dirname(path) === tempFolder ? path : undefined;
  const contents: Contents = { task, isSpooled: spooled !== undefined };
  return { task: serialize(contents), shared, slices, streamedBytes, spooled };
}

/** The parts are a parcel's task, its shared bytes and its slices. Spark has put a spooled input in `filesFolder`. */
export function unpack([contents, ...parts]: readonly Buffer[], filesFolder: string): Task {
  const { task, isSpooled }: Contents = deserialize(contents);
  const file = task.partitions?.[0].file;
  if (file && isSpooled) Object.assign(file, { path: join(filesFolder, basename(file.path)) });
  let taken = 0;
  return withSlices(
    withBytes(task, () => parts[taken++]),
    (slice) => {
      const data = parts[taken++];
      return { ...slice, location: { data }, start: 0, end: data.length };
    },
  );
}
