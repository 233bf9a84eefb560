import { count, defineJob, int, sum, text } from 'millrace';

export default defineJob({
  name: 'unpaid-orders',
  description: 'What is still owed in each country, from a large file of orders and a large file of payments',
  inputs: {
    orders: { columns: { id: int(), country: text(), cents: int() } },
    payments: { columns: { order_id: int(), cents: int() } },
  },
  stages: ({ orders, payments }) => {
    const paid = payments.reduceByKey(['order_id'], { paid: sum('cents') });
    return orders
      .join(paid, { id: 'order_id' }, { how: 'left' })
      .derive({ owed: (row) => row.cents - (row.paid ?? 0) })
      .filter((row) => row.owed > 0)
      .reduceByKey(['country'], { orders: count(), owed: sum('owed') })
      .sortBy('-owed', 'country');
  },
});
