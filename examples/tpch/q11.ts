import { defineJob, sum } from 'millrace';
import { nation, partsupp, supplier } from './tables.js';

export default defineJob({
  name: 'tpch-q11',
  description: 'The parts that make up much of the stock in Germany',
  inputs: { partsupp, supplier, nation },
  stages({ partsupp, supplier, nation }) {
    const german = supplier.join(
      nation.filter((row) => row.n_name === 'GERMANY'),
      { s_nationkey: 'n_nationkey' },
    );
    const stock = partsupp
      .join(german, { ps_suppkey: 's_suppkey' })
      .reduceByKey(['ps_partkey'], { value: sum((row) => row.ps_supplycost * row.ps_availqty) });
    const total = stock
      .reduceByKey([], { value: sum('value') })
      .broadcast()
      .map(([row]) => row.value ?? 0);
    return stock
      .using(total)
      .filter((row) => row.value > total.value * 0.0001)
      .sortBy('-value', 'ps_partkey');
  },
});
