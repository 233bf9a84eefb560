import { scanMachineEvents } from '../cluster-trace.js';
import { sqlJob } from '../sql.js';

export default sqlJob({}, ({ inputs }) => ({
  outputs: {
    result: `
      SELECT cpu_capacity, count(DISTINCT machine_id) AS machines
      FROM ${scanMachineEvents(inputs)}
      WHERE cpu_capacity IS NOT NULL
      GROUP BY cpu_capacity
      ORDER BY cpu_capacity`,
  },
}));
