import { count, defineJob } from 'millrace';
import { cpu_capacity, machine_id } from './schemas/cluster-trace.js';

export default defineJob({
  name: 'cpu-distribution',
  description: 'How many machines have each CPU capacity',
  example: 'data/machine-events',
  inputs: { machine_events: { header: false, columns: { machine_id, cpu_capacity } } },
  stages: ({ machine_events }) =>
    machine_events
      .dropNulls('cpu_capacity')
      .distinct()
      .reduceByKey(['cpu_capacity'], { machines: count() })
      .sortBy('cpu_capacity'),
});
