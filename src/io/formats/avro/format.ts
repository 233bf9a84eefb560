import type { Format } from '../format.js';

export const avro: Format = {
  extensions: ['avro'],
  binary: {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: it is the signature
    signature: /^Obj\x01/,
    open: async (file) => (await import('./open.js')).openAvro(file),
  },
  reader: async () => (await import('./reader.js')).readAvro,
  typedEncoder: async (compression) => (await import('./encoder.js')).avroEncoder(compression),
  write: async (rows, sink, options) => (await import('./writer.js')).writeAvro(rows, sink, options),
};
