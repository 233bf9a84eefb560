import { defineJob, sum } from 'millrace';
import { lineitem } from './tables.js';

const FROM = Date.parse('1994-01-01');
const UNTIL = Date.parse('1995-01-01');

export default defineJob({
  name: 'tpch-q6',
  description: 'What a year of small discounts cost',
  inputs: { lineitem },
  stages: ({ lineitem }) =>
    lineitem
      .filter((row) => row.l_shipdate >= FROM && row.l_shipdate < UNTIL)
      .filter((row) => row.l_discount >= 0.05 && row.l_discount <= 0.07 && row.l_quantity < 24)
      .reduceByKey([], { revenue: sum((row) => row.l_extendedprice * row.l_discount) }),
});
