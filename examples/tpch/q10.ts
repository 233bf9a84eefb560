import { defineJob, sum } from 'millrace';
import { customer, lineitem, nation, orders } from './tables.js';

const FROM = Date.parse('1993-10-01');
const UNTIL = Date.parse('1994-01-01');

export default defineJob({
  name: 'tpch-q10',
  description: 'The twenty customers who returned the most in a quarter',
  inputs: { lineitem, orders, customer, nation },
  stages({ lineitem, orders, customer, nation }) {
    const placed = orders.filter((row) => row.o_orderdate >= FROM && row.o_orderdate < UNTIL);
    const returns = lineitem
      .filter((row) => row.l_returnflag === 'R')
      .join(placed, { l_orderkey: 'o_orderkey' })
      .reduceByKey(['o_custkey'], { revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)) });
    return customer
      .join(returns, { c_custkey: 'o_custkey' })
      .join(nation, { c_nationkey: 'n_nationkey' })
      .select('c_custkey', 'c_name', 'revenue', 'c_acctbal', 'n_name', 'c_address', 'c_phone', 'c_comment')
      .sortBy('-revenue')
      .take(20);
  },
});
