import { createWork } from '../plugs.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ zone: 'Europe/Berlin', zeros: 'drop' }, ({ inputs, params }) => ({
  setup: createWork(inputs, params),
  outputs: {
    result: `
      WITH per_plug AS (
        SELECT house_id, household_id, plug_id, local_time::DATE AS day, hour(local_time) // 6 AS slot,
          max(high) - min(low) AS kwh
        FROM work
        GROUP BY ALL
      ), per_house AS (
        SELECT house_id, day, slot, sum(kwh) AS kwh FROM per_plug GROUP BY ALL
      )
      SELECT house_id, slot, avg(kwh) AS mean, stddev_pop(kwh) AS stddev
      FROM per_house
      GROUP BY ALL
      ORDER BY house_id, slot`,
  },
}));
