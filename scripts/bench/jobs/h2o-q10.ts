import { count, defineJob, sum } from 'millrace';
import { id1, id2, id3, id4, id5, id6, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-q10',
  inputs: { table: { columns: { id1, id2, id3, id4, id5, id6, v3 } } },
  stages: ({ table }) =>
    table.reduceByKey(['id1', 'id2', 'id3', 'id4', 'id5', 'id6'], { v3: sum('v3'), count: count() }),
});
