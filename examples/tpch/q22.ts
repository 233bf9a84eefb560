import { count, defineJob, mean, sum } from 'millrace';
import { customer, orders } from './tables.js';

const CODES = ['13', '17', '18', '23', '29', '30', '31'];

export default defineJob({
  name: 'tpch-q22',
  description: 'The well-off customers in seven countries who have never ordered',
  inputs: { customer, orders },
  stages({ customer, orders }) {
    const local = customer
      .derive({ cntrycode: (row) => row.c_phone.slice(0, 2) })
      .filter((row) => CODES.includes(row.cntrycode));
    const usual = local
      .reduceByKey([], { balance: mean('c_acctbal').where((row) => row.c_acctbal > 0) })
      .broadcast()
      .map(([row]) => row.balance ?? Infinity);
    return local
      .using(usual)
      .filter((row) => row.c_acctbal > usual.value)
      .join(orders, { c_custkey: 'o_custkey' }, { how: 'anti' })
      .reduceByKey(['cntrycode'], { numcust: count(), totacctbal: sum('c_acctbal') })
      .sortBy('cntrycode');
  },
});
