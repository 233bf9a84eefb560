import { count, defineJob } from 'millrace';
import { orders } from '../../../examples/tpch/tables.js';

const DAY = 86_400_000;

export default defineJob({
  name: 'order-gaps-by-groups',
  inputs: { orders },
  stages: ({ orders }) =>
    orders
      .mapGroups(
        ['o_custkey'],
        (rows) => rows.slice(1).map((row, at) => ({ days: (row.o_orderdate - rows[at].o_orderdate) / DAY })),
        { orderBy: ['o_orderdate'] },
      )
      .reduceByKey(['days'], { orders: count() }),
});
