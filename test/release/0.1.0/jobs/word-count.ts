import { count, defineJob, sum, text } from 'millrace';

const WORD = /[\p{L}\p{M}\p{N}]+/gu;

export default defineJob({
  name: 'word-count',
  description: 'How often each word occurs',
  example: 'data/text.txt',
  inputs: { text: { format: 'lines', columns: { line: text() } } },
  stages: ({ text: lines }) =>
    lines
      // Counting what stands between spaces first leaves the slow pattern only the distinct tokens.
      .rename({ line: 'token' })
      .split('token', ' ')
      .reduceByKey(['token'], { times: count() })
      .flatMap(({ token, times }) => (token.toLowerCase().match(WORD) ?? []).map((word) => ({ word, times })))
      .reduceByKey(['word'], { count: sum('times') })
      .sortBy('-count', 'word'),
});
