import { defineJob, sum } from 'millrace';
import { id6, v1, v2, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q5',
  inputs: { table: { columns: { id6, v1, v2, v3 } } },
  stages: ({ table }) => table.reduceByKey(['id6'], { v1: sum('v1'), v2: sum('v2'), v3: sum('v3') }),
});
