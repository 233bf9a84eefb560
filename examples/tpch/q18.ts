import { defineJob, sum } from 'millrace';
import { customer, lineitem, orders } from './tables.js';

export default defineJob({
  name: 'tpch-q18',
  description: 'The dearest of the orders for over 300 units',
  inputs: { lineitem, orders, customer },
  stages({ lineitem, orders, customer }) {
    const large = lineitem
      .reduceByKey(['l_orderkey'], { sum_qty: sum('l_quantity') })
      .filter((row) => row.sum_qty > 300);
    return customer
      .join(orders.join(large, { o_orderkey: 'l_orderkey' }), { c_custkey: 'o_custkey' })
      .select('c_name', 'c_custkey', 'o_orderkey', 'o_orderdate', 'o_totalprice', 'sum_qty')
      .sortBy('-o_totalprice', 'o_orderdate')
      .take(100);
  },
});
