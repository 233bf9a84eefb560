import { count, countDistinct, defineJob } from 'millrace';
import { lineitem, nation, orders, supplier } from './tables.js';

export default defineJob({
  name: 'tpch-q21',
  description: 'The Saudi suppliers who alone held up orders that had several suppliers',
  inputs: { lineitem, orders, supplier, nation },
  stages({ lineitem, orders, supplier, nation }) {
    const saudi = supplier.join(
      nation.filter((row) => row.n_name === 'SAUDI ARABIA'),
      { s_nationkey: 'n_nationkey' },
    );
    const items = lineitem.join(
      orders.filter((row) => row.o_orderstatus === 'F'),
      { l_orderkey: 'o_orderkey' },
    );
    const heldUpByOne = items
      .reduceByKey(['l_orderkey'], {
        suppliers: countDistinct('l_suppkey'),
        late: countDistinct('l_suppkey').where((row) => row.l_receiptdate > row.l_commitdate),
      })
      .filter((row) => row.suppliers > 1 && row.late === 1);
    return items
      .filter((row) => row.l_receiptdate > row.l_commitdate)
      .join(saudi, { l_suppkey: 's_suppkey' })
      .join(heldUpByOne, ['l_orderkey'], { how: 'semi' })
      .reduceByKey(['s_name'], { numwait: count() })
      .sortBy('-numwait', 's_name')
      .take(100);
  },
});
