import { defineJob, min } from 'millrace';
import { nation, part, partsupp, region, supplier } from './tables.js';

export default defineJob({
  name: 'tpch-q2',
  description: 'The cheapest European suppliers of some brass parts',
  inputs: { partsupp, part, supplier, nation, region },
  stages({ partsupp, part, supplier, nation, region }) {
    const europe = nation.join(
      region.filter((row) => row.r_name === 'EUROPE'),
      { n_regionkey: 'r_regionkey' },
    );
    const offers = part
      .filter((row) => row.p_size === 15 && row.p_type.endsWith('BRASS'))
      .join(partsupp, { p_partkey: 'ps_partkey' })
      .join(supplier.join(europe, { s_nationkey: 'n_nationkey' }), { ps_suppkey: 's_suppkey' });
    const cheapest = offers.reduceByKey(['p_partkey'], { ps_supplycost: min('ps_supplycost') });
    return offers
      .join(cheapest, ['p_partkey', 'ps_supplycost'])
      .select('s_acctbal', 's_name', 'n_name', 'p_partkey', 'p_mfgr', 's_address', 's_phone', 's_comment')
      .sortBy('-s_acctbal', 'n_name', 's_name', 'p_partkey')
      .take(100);
  },
});
