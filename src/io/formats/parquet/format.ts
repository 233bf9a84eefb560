import type { Format } from '../format.js';

export const parquet: Format = {
  extensions: ['parquet'],
  binary: {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they tell it from a CSV header
    signature: /^PAR1.*[\0-\x08\x15]/s,
    open: async (file) => (await import('./open.js')).openParquet(file),
  },
  reader: async () => (await import('./reader.js')).readParquet,
  typedEncoder: async (compression) => (await import('./encoder.js')).parquetEncoder(compression),
  write: async (rows, sink, options) => (await import('./writer.js')).writeParquet(rows, sink, options),
};
