import { count, defineJob, mean, sum } from 'millrace';
import { lineitem } from './tables.js';

const LAST_DAY = Date.parse('1998-09-02');

export default defineJob({
  name: 'tpch-q1',
  description: 'Prices and quantities of the shipped items, by their status',
  inputs: { lineitem },
  stages: ({ lineitem }) =>
    lineitem
      .filter((row) => row.l_shipdate <= LAST_DAY)
      .reduceByKey(['l_returnflag', 'l_linestatus'], {
        sum_qty: sum('l_quantity'),
        sum_base_price: sum('l_extendedprice'),
        sum_disc_price: sum((row) => row.l_extendedprice * (1 - row.l_discount)),
        sum_charge: sum((row) => row.l_extendedprice * (1 - row.l_discount) * (1 + row.l_tax)),
        avg_qty: mean('l_quantity'),
        avg_price: mean('l_extendedprice'),
        avg_disc: mean('l_discount'),
        count_order: count(),
      })
      .sortBy('l_returnflag', 'l_linestatus'),
});
