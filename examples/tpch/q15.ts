import { defineJob, max, sum } from 'millrace';
import { lineitem, supplier } from './tables.js';

const FROM = Date.parse('1996-01-01');
const UNTIL = Date.parse('1996-04-01');

export default defineJob({
  name: 'tpch-q15',
  description: 'The supplier with the most revenue in a quarter',
  inputs: { lineitem, supplier },
  stages({ lineitem, supplier }) {
    const revenue = lineitem
      .filter((row) => row.l_shipdate >= FROM && row.l_shipdate < UNTIL)
      .reduceByKey(['l_suppkey'], { total_revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)) });
    const best = revenue.join(revenue.reduceByKey([], { most: max('total_revenue') }), { total_revenue: 'most' });
    return supplier
      .join(best, { s_suppkey: 'l_suppkey' })
      .select('s_suppkey', 's_name', 's_address', 's_phone', 'total_revenue')
      .sortBy('s_suppkey');
  },
});
