import { count, defineJob, sum, text } from 'millrace';
import { REQUEST } from './queries.js';

export default defineJob({
  name: 'access-log',
  inputs: { log: { format: 'lines', columns: { line: text() } } },
  stages: ({ log }) =>
    log
      .flatMap(({ line }) => {
        const match = REQUEST.exec(line);
        return match ? [{ method: match[2], status: Number(match[3]), bytes: Number(match[4]) }] : [];
      })
      .reduceByKey(['method', 'status'], { requests: count(), bytes: sum('bytes') }),
});
