import { count, defineJob, int, sum, text, timestamp } from 'millrace';

export default defineJob({
  name: 'daily-events',
  inputs: { events: { columns: { type: text(), size: int(), created_at: timestamp() } } },
  stages: ({ events }) =>
    events.reduceByWindow({ time: 'created_at', size: '1d' }, ['type'], { events: count(), size: sum('size') }),
});
