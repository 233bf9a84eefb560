// millrace run examples/daily-partitions.ts incoming --output lake --format parquet --partition-by day,country
//
// Each run replaces lake/orders as a whole, so an order that has moved to another day leaves no copy behind.
import { calendar, defineJob, fileName, int, param, text, timestamp } from 'millrace';

export default defineJob({
  name: 'daily-partitions',
  description: 'The latest version of each order, from daily exports, ready to be partitioned by day',
  inputs: {
    // Such as incoming/exported=2024-03-01/orders.csv. The folder gives `exported`.
    exports: {
      columns: {
        id: int(),
        placed: timestamp(),
        country: text().nullable(),
        cents: int(),
        exported: timestamp(),
        source: fileName(),
      },
    },
  },
  params: { since: param.text({ default: '1970-01-01', help: 'the first export to read; older ones are skipped' }) },
  stages({ exports }, { since }) {
    const first = Date.parse(since);
    const utc = calendar();
    const orders = exports
      .filter((row) => row.exported >= first)
      .topPerKey(['id'], { count: 1, orderBy: ['-exported'] })
      .derive({ day: (row) => utc.format(row.placed) })
      .select('id', 'placed', 'cents', 'source', 'day', 'country');
    return { orders };
  },
});
