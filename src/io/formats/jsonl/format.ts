import type { Format } from '../format.js';
import { writeJsonLines } from './writer.js';

export const JSON_NAME = /\.(jsonl?|ndjson)(\.gz)?$/i;
const OBJECT_START = /^\{\s*("(?:[^"\\]|\\.)*"\s*:|\}\s*([\r\n]|$))/;

export const jsonl: Format = {
  extensions: ['jsonl', 'ndjson'],
  text: {
    recognises: (name, start) => JSON_NAME.test(name) || OBJECT_START.test(start),
    open: async (text, request) => (await import('./open.js')).openJsonLines(text, request),
  },
  reader: async () => (await import('./reader.js')).readJsonLines,
  encoding: { encoder: async () => (await import('./encoder.js')).jsonLinesEncoder },
  write: writeJsonLines,
  labelsRows: true,
};
