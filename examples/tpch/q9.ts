import { calendar, defineJob, sum } from 'millrace';
import { lineitem, nation, orders, part, partsupp, supplier } from './tables.js';

const utc = calendar();

export default defineJob({
  name: 'tpch-q9',
  description: 'The profit on green parts, by nation and year',
  inputs: { lineitem, part, partsupp, supplier, orders, nation },
  stages({ lineitem, part, partsupp, supplier, orders, nation }) {
    const green = partsupp.join(
      part.filter((row) => row.p_name.includes('green')),
      { ps_partkey: 'p_partkey' },
    );
    return lineitem
      .join(green, { l_partkey: 'ps_partkey', l_suppkey: 'ps_suppkey' })
      .join(supplier.join(nation, { s_nationkey: 'n_nationkey' }), { l_suppkey: 's_suppkey' })
      .join(orders, { l_orderkey: 'o_orderkey' })
      .derive({ nation: (row) => row.n_name, o_year: (row) => utc.year(row.o_orderdate) })
      .reduceByKey(['nation', 'o_year'], {
        sum_profit: sum((row) => row.l_extendedprice * (1 - row.l_discount) - row.ps_supplycost * row.l_quantity),
      })
      .sortBy('nation', '-o_year');
  },
});
