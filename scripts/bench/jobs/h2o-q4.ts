import { defineJob, mean } from 'millrace';
import { id4, v1, v2, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q4',
  inputs: { table: { columns: { id4, v1, v2, v3 } } },
  stages: ({ table }) => table.reduceByKey(['id4'], { v1: mean('v1'), v2: mean('v2'), v3: mean('v3') }),
});
