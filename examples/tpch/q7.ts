import { calendar, defineJob, sum } from 'millrace';
import { customer, lineitem, nation, orders, supplier } from './tables.js';

const FROM = Date.parse('1995-01-01');
const UNTIL = Date.parse('1997-01-01');
const utc = calendar();

export default defineJob({
  name: 'tpch-q7',
  description: 'The trade between France and Germany, by year',
  inputs: { lineitem, orders, customer, supplier, nation },
  stages({ lineitem, orders, customer, supplier, nation }) {
    const pair = nation
      .filter((row) => row.n_name === 'FRANCE' || row.n_name === 'GERMANY')
      .select('n_nationkey', 'n_name');
    const sellers = supplier.join(pair.rename({ n_name: 'supp_nation' }), { s_nationkey: 'n_nationkey' });
    const buyers = customer.join(pair.rename({ n_name: 'cust_nation' }), { c_nationkey: 'n_nationkey' });
    return lineitem
      .filter((row) => row.l_shipdate >= FROM && row.l_shipdate < UNTIL)
      .join(sellers, { l_suppkey: 's_suppkey' })
      .join(orders.join(buyers, { o_custkey: 'c_custkey' }), { l_orderkey: 'o_orderkey' })
      .filter((row) => row.supp_nation !== row.cust_nation)
      .derive({ l_year: (row) => utc.year(row.l_shipdate) })
      .reduceByKey(['supp_nation', 'cust_nation', 'l_year'], {
        revenue: sum((row) => row.l_extendedprice * (1 - row.l_discount)),
      })
      .sortBy('supp_nation', 'cust_nation', 'l_year');
  },
});
