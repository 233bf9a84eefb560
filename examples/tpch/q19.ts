import { defineJob, sum } from 'millrace';
import { lineitem, part } from './tables.js';

const KINDS = [
  { brand: 'Brand#12', containers: ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'], maxSize: 5, least: 1 },
  { brand: 'Brand#23', containers: ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'], maxSize: 10, least: 10 },
  { brand: 'Brand#34', containers: ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'], maxSize: 15, least: 20 },
];

export default defineJob({
  name: 'tpch-q19',
  description: 'The revenue from three kinds of part that were flown in and handed over',
  inputs: { lineitem, part },
  stages: ({ lineitem, part }) =>
    lineitem
      .filter((row) => ['AIR', 'AIR REG'].includes(row.l_shipmode) && row.l_shipinstruct === 'DELIVER IN PERSON')
      .join(part, { l_partkey: 'p_partkey' })
      .filter((row) =>
        KINDS.some(
          ({ brand, containers, maxSize, least }) =>
            row.p_brand === brand &&
            containers.includes(row.p_container) &&
            row.p_size >= 1 &&
            row.p_size <= maxSize &&
            row.l_quantity >= least &&
            row.l_quantity <= least + 10,
        ),
      )
      .reduceByKey([], { revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)) }),
});
