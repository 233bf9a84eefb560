import type { Format } from '../format.js';

/** Aligned columns, for people to read. */
export const table: Format = {
  extensions: ['table'],
  write: async (rows, sink) => (await import('./writer.js')).writeTable(rows, sink),
};
