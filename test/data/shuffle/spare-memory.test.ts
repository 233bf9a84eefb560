import { expect, test } from 'vitest';
import { BlockWriter } from '../../../src/data/shuffle/block-writer.js';
import { BlockStore } from '../../../src/engine/runners/block-store.js';
import { MiB } from '../../../src/support/units.js';

const newStore = () => new BlockStore(100 * MiB, 1, { newFile: () => 'never written' });

function write(store, ...contents) {
  const writer = new BlockWriter(store.spillOrder());
  for (const bytes of contents) writer.write(bytes, { exchange: 0, lane: 0, rows: 1 });
  writer.close();
  store.admit(writer.blocks);
  return writer.blocks;
}

const memoryOf = (block) => block.location.data.buffer;

test("one later block takes a released block's memory, and shows none of its bytes", () => {
  const store = newStore();
  const [first] = write(store, Buffer.alloc(MiB, 1));
  store.release([first]);
  const contents = [Buffer.alloc(MiB - 5, 2), Buffer.alloc(MiB, 3)];
  const later = write(store, ...contents);
  expect(later.map((block) => memoryOf(block) === memoryOf(first))).toEqual([true, false]);
  expect(later.map((block, at) => contents[at].equals(block.location.data))).toEqual([true, true]);
});

test.for([MiB, 4 * MiB])('memory that does not suit a block of %i bytes is freed', (size) => {
  const store = newStore();
  const [first] = write(store, Buffer.alloc(2 * MiB));
  store.release([first]);
  const [later] = write(store, Buffer.alloc(size));
  expect([later.location.data.length, memoryOf(first).byteLength]).toEqual([size, 0]);
});
