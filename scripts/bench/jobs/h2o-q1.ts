import { defineJob, sum } from 'millrace';
import { id1, v1 } from './h2o.js';

export default defineJob({
  name: 'h2o-q1',
  inputs: { table: { columns: { id1, v1 } } },
  stages: ({ table }) => table.reduceByKey(['id1'], { v1: sum('v1') }),
});
