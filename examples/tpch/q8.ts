import { calendar, defineJob, sum } from 'millrace';
import { customer, lineitem, nation, orders, part, region, supplier } from './tables.js';

const FROM = Date.parse('1995-01-01');
const UNTIL = Date.parse('1997-01-01');
const utc = calendar();

export default defineJob({
  name: 'tpch-q8',
  description: 'The share that Brazil has of the American market for one type of part',
  inputs: { lineitem, part, orders, customer, supplier, nation, region },
  stages({ lineitem, part, orders, customer, supplier, nation, region }) {
    const america = nation.join(
      region.filter((row) => row.r_name === 'AMERICA'),
      { n_regionkey: 'r_regionkey' },
    );
    const buyers = customer.join(america.select('n_nationkey'), { c_nationkey: 'n_nationkey' });
    const placed = orders
      .filter((row) => row.o_orderdate >= FROM && row.o_orderdate < UNTIL)
      .join(buyers, { o_custkey: 'c_custkey' });
    return lineitem
      .join(
        part.filter((row) => row.p_type === 'ECONOMY ANODIZED STEEL'),
        { l_partkey: 'p_partkey' },
      )
      .join(placed, { l_orderkey: 'o_orderkey' })
      .join(supplier.join(nation, { s_nationkey: 'n_nationkey' }), { l_suppkey: 's_suppkey' })
      .derive({
        o_year: (row) => utc.year(row.o_orderdate),
        volume: (row) => row.l_extendedprice * (1 - row.l_discount),
      })
      .reduceByKey(['o_year'], { brazil: sum('volume').where((row) => row.n_name === 'BRAZIL'), all: sum('volume') })
      .map((row) => ({ o_year: row.o_year, mkt_share: (row.brazil ?? 0) / row.all }))
      .sortBy('o_year');
  },
});
