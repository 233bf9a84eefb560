import { count, defineJob, text } from 'millrace';

const WORD = /[\p{L}\p{M}\p{N}]+/gu;

export default defineJob({
  name: 'word-count',
  description: 'How often each word occurs',
  example: 'data/text.txt',
  inputs: { text: { format: 'lines', columns: { line: text() } } },
  stages: ({ text: lines }) =>
    lines
      .flatMap(({ line }) => (line.toLowerCase().match(WORD) ?? []).map((word) => ({ word })))
      .reduceByKey(['word'], { count: count() })
      .sortBy('-count', 'word'),
});
