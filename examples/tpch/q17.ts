import { defineJob, mean, sum } from 'millrace';
import { lineitem, part } from './tables.js';

export default defineJob({
  name: 'tpch-q17',
  description: 'The yearly revenue from unusually small orders of some parts',
  inputs: { lineitem, part },
  stages({ lineitem, part }) {
    const boxes = part.filter((row) => row.p_brand === 'Brand#23' && row.p_container === 'MED BOX');
    const items = lineitem.join(boxes, { l_partkey: 'p_partkey' });
    return items
      .join(items.reduceByKey(['l_partkey'], { usual: mean('l_quantity') }), ['l_partkey'])
      .filter((row) => row.l_quantity < 0.2 * row.usual)
      .reduceByKey([], { total: sum('l_extendedprice') })
      .map(({ total }) => ({ avg_yearly: total && total / 7 }));
  },
});
