import { count, defineJob, float, sum, text } from 'millrace';

export default defineJob({
  name: 'order-totals',
  inputs: { orders: { columns: { o_orderpriority: text(), o_totalprice: float() } } },
  stages: ({ orders }) => orders.reduceByKey(['o_orderpriority'], { orders: count(), total: sum('o_totalprice') }),
});
