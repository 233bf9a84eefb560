import { defineJob, defineReducer } from 'millrace';
import { id1, v1 } from './h2o.js';

export default defineJob({
  name: 'h2o-q1-custom',
  inputs: { table: { columns: { id1, v1 } } },
  stages: ({ table }) =>
    table
      .map((row) => ({ id1: row.id1, amount: row.v1 }))
      .reduceByKey(['id1'], {
        v1: defineReducer({
          init: () => 0,
          add: (total, row) => total + row.amount,
          merge: (total, later) => total + later,
        }),
      }),
});
