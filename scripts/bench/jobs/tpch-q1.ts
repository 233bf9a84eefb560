import { count, defineJob, mean, sum } from 'millrace';
import { lineitem } from './tpch.js';

const LAST_DAY = Date.UTC(1998, 8, 2);

export default defineJob({
  name: 'tpch-q1',
  inputs: { lineitem },
  stages: ({ lineitem }) =>
    lineitem
      .filter((row) => row.l_shipdate <= LAST_DAY)
      .derive({
        disc_price: (row) => row.l_extendedprice * (1 - row.l_discount),
        charge: (row) => row.l_extendedprice * (1 - row.l_discount) * (1 + row.l_tax),
      })
      .reduceByKey(['l_returnflag', 'l_linestatus'], {
        sum_qty: sum('l_quantity'),
        sum_base_price: sum('l_extendedprice'),
        sum_disc_price: sum('disc_price'),
        sum_charge: sum('charge'),
        avg_qty: mean('l_quantity'),
        avg_price: mean('l_extendedprice'),
        avg_disc: mean('l_discount'),
        count_order: count(),
      })
      .sortBy('l_returnflag', 'l_linestatus'),
});
