import { countDistinct, defineJob } from 'millrace';
import { part, partsupp, supplier } from './tables.js';

const SIZES = [3, 9, 14, 19, 23, 36, 45, 49];

export default defineJob({
  name: 'tpch-q16',
  description: 'How many suppliers without complaints offer each kind of part',
  inputs: { partsupp, part, supplier },
  stages({ partsupp, part, supplier }) {
    const wanted = part.filter(
      (row) => row.p_brand !== 'Brand#45' && !row.p_type.startsWith('MEDIUM POLISHED') && SIZES.includes(row.p_size),
    );
    const blamed = supplier.filter((row) => /Customer.*Complaints/.test(row.s_comment));
    return partsupp
      .join(wanted, { ps_partkey: 'p_partkey' })
      .join(blamed, { ps_suppkey: 's_suppkey' }, { how: 'anti' })
      .reduceByKey(['p_brand', 'p_type', 'p_size'], { supplier_cnt: countDistinct('ps_suppkey') })
      .sortBy('-supplier_cnt', 'p_brand', 'p_type', 'p_size');
  },
});
