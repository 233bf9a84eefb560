import { correlation, defineJob } from 'millrace';
import { id2, id4, v1, v2 } from './h2o.js';

export default defineJob({
  name: 'h2o-q9',
  inputs: { table: { columns: { id2, id4, v1, v2 } } },
  stages: ({ table }) =>
    table
      .reduceByKey(['id2', 'id4'], { r: correlation('v1', 'v2') })
      .map(({ id2, id4, r }) => ({ id2, id4, r2: r === null ? null : r * r })),
});
