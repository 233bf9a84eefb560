import { defineJob, sum } from 'millrace';
import { id1, id2, v1 } from './h2o.js';

export default defineJob({
  name: 'h2o-q2',
  inputs: { table: { columns: { id1, id2, v1 } } },
  stages: ({ table }) => table.reduceByKey(['id1', 'id2'], { v1: sum('v1') }),
});
