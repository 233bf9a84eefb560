import fc from 'fast-check';
import { expect, test } from 'vitest';
import { int, text } from '../../src/index.js';
import { csvOf, runOn, samples } from '../support/run.js';
import { file } from '../support/scratch.js';

const COLUMNS = { id: int(), note: text().nullable() };
const notes = samples(
  fc.string({ unit: fc.constantFrom('a', 'a', ' ', 'é', '😀', ',', '\n'), maxLength: 150, size: 'max' }),
  400,
);
const rows = [...notes, ' '.repeat(40_000), null].map((note, id) => ({ id, note: note || null }));
const path = file(csvOf(rows));

test.each([' ', 'aa', 'é', ', ', '😀a'])(
  'split at %j equals String.split, on read and on derived text',
  async (separator) => {
    const expected = rows.flatMap(({ id, note }) => note?.split(separator).map((piece) => ({ id, note: piece })) ?? []);
    const { outputs } = await runOn(path, COLUMNS, (data) => ({
      read: data.split('note', separator),
      derived: data.derive({ note: (row) => row.note?.concat('') }).split('note', separator),
    }));
    expect(JSON.stringify(outputs.read)).toBe(JSON.stringify(expected));
    expect(JSON.stringify(outputs.derived)).toBe(JSON.stringify(expected));
  },
);

test.each([
  [(data) => data.split('id', ' '), /needs text in "id"/],
  [(data) => data.split('note', ''), /a separator of one or more characters/],
  [(data) => data.derive({ note: (row) => row.id + 1 }).split('note', ' '), /needs text, but met the number 1/],
])('split refuses what is not text: %#', async (stages, message) => {
  await expect(runOn(path, COLUMNS, stages)).rejects.toThrow(message);
});
