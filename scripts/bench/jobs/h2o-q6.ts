import { defineJob, quantile, stddev } from 'millrace';
import { id4, id5, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q6',
  inputs: { table: { columns: { id4, id5, v3 } } },
  stages: ({ table }) => table.reduceByKey(['id4', 'id5'], { median_v3: quantile('v3', 0.5), sd_v3: stddev('v3') }),
});
