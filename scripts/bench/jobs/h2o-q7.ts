import { defineJob, max, min } from 'millrace';
import { id3, v1, v2 } from './h2o.js';

export default defineJob({
  name: 'h2o-q7',
  inputs: { table: { columns: { id3, v1, v2 } } },
  stages: ({ table }) =>
    table
      .reduceByKey(['id3'], { high: max('v1'), low: min('v2') })
      .map(({ id3, high, low }) => ({ id3, range_v1_v2: high - low })),
});
