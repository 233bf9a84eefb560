import { count, defineJob } from 'millrace';
import { lineitem, orders } from './tables.js';

const FROM = Date.parse('1994-01-01');
const UNTIL = Date.parse('1995-01-01');
const URGENT = ['1-URGENT', '2-HIGH'];

export default defineJob({
  name: 'tpch-q12',
  description: 'The items that came late by mail or ship, by the urgency of their orders',
  inputs: { lineitem, orders },
  stages: ({ lineitem, orders }) =>
    lineitem
      .filter((row) => row.l_shipmode === 'MAIL' || row.l_shipmode === 'SHIP')
      .filter((row) => row.l_shipdate < row.l_commitdate && row.l_commitdate < row.l_receiptdate)
      .filter((row) => row.l_receiptdate >= FROM && row.l_receiptdate < UNTIL)
      .join(orders, { l_orderkey: 'o_orderkey' })
      .reduceByKey(['l_shipmode'], {
        high_line_count: count().where((row) => URGENT.includes(row.o_orderpriority)),
        low_line_count: count().where((row) => !URGENT.includes(row.o_orderpriority)),
      })
      .sortBy('l_shipmode'),
});
