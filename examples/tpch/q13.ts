import { count, defineJob } from 'millrace';
import { customer, orders } from './tables.js';

export default defineJob({
  name: 'tpch-q13',
  description: 'How many customers have each number of ordinary orders',
  inputs: { customer, orders },
  stages({ customer, orders }) {
    const ordinary = orders.filter((row) => !/special.*requests/.test(row.o_comment));
    return customer
      .join(ordinary, { c_custkey: 'o_custkey' }, { how: 'left' })
      .reduceByKey(['c_custkey'], { c_count: count('o_orderkey') })
      .reduceByKey(['c_count'], { custdist: count() })
      .sortBy('-custdist', '-c_count');
  },
});
