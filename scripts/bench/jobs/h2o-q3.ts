import { defineJob, mean, sum } from 'millrace';
import { id3, v1, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q3',
  inputs: { table: { columns: { id3, v1, v3 } } },
  stages: ({ table }) => table.reduceByKey(['id3'], { v1: sum('v1'), v3: mean('v3') }),
});
