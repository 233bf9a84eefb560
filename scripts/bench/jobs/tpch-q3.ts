import { defineJob, sum } from 'millrace';
import { customer, lineitem, orders } from './tpch.js';

const DAY = Date.UTC(1995, 2, 15);

export default defineJob({
  name: 'tpch-q3',
  inputs: { lineitem, orders, customer },
  stages({ lineitem, orders, customer }) {
    const builders = customer.filter((row) => row.c_mktsegment === 'BUILDING').rename({ c_custkey: 'o_custkey' });
    const open = orders
      .filter((row) => row.o_orderdate < DAY)
      .join(builders, ['o_custkey'])
      .rename({ o_orderkey: 'l_orderkey' });
    return lineitem
      .filter((row) => row.l_shipdate > DAY)
      .join(open, ['l_orderkey'])
      .derive({ revenue: (row) => row.l_extendedprice * (1 - row.l_discount) })
      .reduceByKey(['l_orderkey', 'o_orderdate', 'o_shippriority'], { revenue: sum('revenue') })
      .sortBy('-revenue', 'o_orderdate')
      .take(10);
  },
});
