import { count, defineJob, lag } from 'millrace';
import { orders } from '../../../examples/tpch/tables.js';

const DAY = 86_400_000;

export default defineJob({
  name: 'order-gaps',
  inputs: { orders },
  stages: ({ orders }) =>
    orders
      .over(['o_custkey'], { orderBy: ['o_orderdate'] }, { before: lag('o_orderdate') })
      .dropNulls('before')
      .derive({ days: (row) => (row.o_orderdate - row.before) / DAY })
      .reduceByKey(['days'], { orders: count() }),
});
