import { defineJob, sum } from 'millrace';
import { customer, lineitem, nation, orders, region, supplier } from './tables.js';

const FROM = Date.parse('1994-01-01');
const UNTIL = Date.parse('1995-01-01');

export default defineJob({
  name: 'tpch-q5',
  description: 'A year of revenue within each Asian nation',
  inputs: { lineitem, orders, customer, supplier, nation, region },
  stages({ lineitem, orders, customer, supplier, nation, region }) {
    const asia = nation.join(
      region.filter((row) => row.r_name === 'ASIA'),
      { n_regionkey: 'r_regionkey' },
    );
    const placed = orders
      .filter((row) => row.o_orderdate >= FROM && row.o_orderdate < UNTIL)
      .join(customer.join(asia, { c_nationkey: 'n_nationkey' }), { o_custkey: 'c_custkey' });
    return lineitem
      .join(placed, { l_orderkey: 'o_orderkey' })
      .join(supplier, { l_suppkey: 's_suppkey', c_nationkey: 's_nationkey' })
      .reduceByKey(['n_name'], { revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)) })
      .sortBy('-revenue');
  },
});
