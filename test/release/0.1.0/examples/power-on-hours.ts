import { count, defineJob, float, int, quantile, text, timestamp } from 'millrace';

export default defineJob({
  name: 'power-on-hours',
  description: "Percentiles of each drive's last power-on hours, by whether it then failed",
  inputs: {
    drives: {
      columns: {
        date: timestamp(),
        serial_number: text(),
        failure: int(),
        hours: float().nullable().alias('s9_power_on_hours', 'smart_9_raw'),
      },
    },
  },
  stages: ({ drives }) =>
    drives
      .dropNulls('hours')
      .topPerKey(['serial_number'], { count: 1, orderBy: ['-date', '-failure', '-hours'] })
      .derive({ failed: (row) => row.failure === 1 })
      .reduceByKey(['failed'], {
        drives: count(),
        p10: quantile('hours', 0.1),
        p50: quantile('hours', 0.5),
        p90: quantile('hours', 0.9),
      })
      .sortBy('failed'),
});
