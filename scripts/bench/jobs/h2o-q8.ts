import { defineJob, topK } from 'millrace';
import { id6, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q8',
  inputs: { table: { columns: { id6, v3 } } },
  stages: ({ table }) =>
    table
      .reduceByKey(['id6'], { top: topK('v3', 2) })
      .flatMap(({ id6, top }) => top.map((largest2_v3) => ({ id6, largest2_v3 }))),
});
