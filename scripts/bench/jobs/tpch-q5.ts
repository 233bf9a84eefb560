import { defineJob, sum } from 'millrace';
import { customer, lineitem, nation, orders, region, supplier } from './tpch.js';

const [FROM, TO] = [Date.UTC(1994, 0, 1), Date.UTC(1995, 0, 1)];

export default defineJob({
  name: 'tpch-q5',
  inputs: { lineitem, orders, customer, supplier, nation, region },
  stages({ lineitem, orders, customer, supplier, nation, region }) {
    const asia = region.filter((row) => row.r_name === 'ASIA').rename({ r_regionkey: 'n_regionkey' });
    const nations = nation.join(asia, ['n_regionkey']).rename({ n_nationkey: 'c_nationkey' });
    const customers = customer.join(nations, ['c_nationkey']).rename({ c_custkey: 'o_custkey' });
    const ofYear = orders
      .filter((row) => row.o_orderdate >= FROM && row.o_orderdate < TO)
      .join(customers, ['o_custkey'])
      .rename({ o_orderkey: 'l_orderkey' });
    return lineitem
      .join(ofYear, ['l_orderkey'])
      .join(supplier.rename({ s_suppkey: 'l_suppkey', s_nationkey: 'c_nationkey' }), ['l_suppkey', 'c_nationkey'])
      .derive({ revenue: (row) => row.l_extendedprice * (1 - row.l_discount) })
      .reduceByKey(['n_name'], { revenue: sum('revenue') })
      .sortBy('-revenue');
  },
});
