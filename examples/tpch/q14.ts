import { defineJob, sum } from 'millrace';
import { lineitem, part } from './tables.js';

const FROM = Date.parse('1995-09-01');
const UNTIL = Date.parse('1995-10-01');

export default defineJob({
  name: 'tpch-q14',
  description: 'The share of a month of revenue that came from promotions',
  inputs: { lineitem, part },
  stages: ({ lineitem, part }) =>
    lineitem
      .filter((row) => row.l_shipdate >= FROM && row.l_shipdate < UNTIL)
      .join(part, { l_partkey: 'p_partkey' })
      .derive({ revenue: (row) => row.l_extendedprice * (1 - row.l_discount) })
      .reduceByKey([], { promo: sum('revenue').where((row) => row.p_type.startsWith('PROMO')), all: sum('revenue') })
      .map(({ promo, all }) => ({ promo_revenue: all && (100 * (promo ?? 0)) / all })),
});
