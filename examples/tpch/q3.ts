import { defineJob, sum } from 'millrace';
import { customer, lineitem, orders } from './tables.js';

const DAY = Date.parse('1995-03-15');

export default defineJob({
  name: 'tpch-q3',
  description: 'The ten most valuable orders that are not yet shipped',
  inputs: { lineitem, orders, customer },
  stages({ lineitem, orders, customer }) {
    const builders = customer.filter((row) => row.c_mktsegment === 'BUILDING');
    const placed = orders.filter((row) => row.o_orderdate < DAY).join(builders, { o_custkey: 'c_custkey' });
    return lineitem
      .filter((row) => row.l_shipdate > DAY)
      .join(placed, { l_orderkey: 'o_orderkey' })
      .reduceByKey(['l_orderkey', 'o_orderdate', 'o_shippriority'], {
        revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)),
      })
      .select('l_orderkey', 'revenue', 'o_orderdate', 'o_shippriority')
      .sortBy('-revenue', 'o_orderdate')
      .take(10);
  },
});
