import type { Format } from '../format.js';
import { csvHeader, writeCsv } from './writer.js';

export const csv: Format = {
  extensions: ['csv'],
  text: {
    recognises: () => true,
    async open(text, request) {
      const { openCsv, openLines, readsLines } = await import('./open.js');
      return (await readsLines(text, request)) ? openLines(text, request) : openCsv(text, request);
    },
  },
  reader: async () => (await import('./reader.js')).readCsv,
  encoding: { header: csvHeader, encoder: async () => (await import('./encoder.js')).csvEncoder },
  write: writeCsv,
};
