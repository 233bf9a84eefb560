import { count, defineJob } from 'millrace';
import { lineitem, orders } from './tables.js';

const FROM = Date.parse('1993-07-01');
const UNTIL = Date.parse('1993-10-01');

export default defineJob({
  name: 'tpch-q4',
  description: 'The orders of a quarter that had a late item, by priority',
  inputs: { orders, lineitem },
  stages({ orders, lineitem }) {
    const late = lineitem.filter((row) => row.l_commitdate < row.l_receiptdate);
    return orders
      .filter((row) => row.o_orderdate >= FROM && row.o_orderdate < UNTIL)
      .join(late, { o_orderkey: 'l_orderkey' }, { how: 'semi' })
      .reduceByKey(['o_orderpriority'], { order_count: count() })
      .sortBy('o_orderpriority');
  },
});
