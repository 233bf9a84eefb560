import { defineJob, sum } from 'millrace';
import { lineitem, nation, part, partsupp, supplier } from './tables.js';

const FROM = Date.parse('1994-01-01');
const UNTIL = Date.parse('1995-01-01');

export default defineJob({
  name: 'tpch-q20',
  description: 'The Canadian suppliers with a surplus of forest parts',
  inputs: { lineitem, part, partsupp, supplier, nation },
  stages({ lineitem, part, partsupp, supplier, nation }) {
    const forest = part.filter((row) => row.p_name.startsWith('forest'));
    const shipped = lineitem
      .filter((row) => row.l_shipdate >= FROM && row.l_shipdate < UNTIL)
      .join(forest, { l_partkey: 'p_partkey' }, { how: 'semi' })
      .reduceByKey(['l_partkey', 'l_suppkey'], { quantity: sum('l_quantity') });
    const surplus = partsupp
      .join(shipped, { ps_partkey: 'l_partkey', ps_suppkey: 'l_suppkey' })
      .filter((row) => row.ps_availqty > 0.5 * row.quantity);
    return supplier
      .join(
        nation.filter((row) => row.n_name === 'CANADA'),
        { s_nationkey: 'n_nationkey' },
      )
      .join(surplus, { s_suppkey: 'ps_suppkey' }, { how: 'semi' })
      .select('s_name', 's_address')
      .sortBy('s_name');
  },
});
