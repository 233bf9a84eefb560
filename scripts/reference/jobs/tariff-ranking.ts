import { list, oneOf } from '../params.js';
import { createWork } from '../plugs.js';
import { literals, sqlJob } from '../sql.js';

/** In the order of DuckDB's `dayofweek`. */
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const defaults = { zone: 'Europe/Berlin', zeros: 'drop', 'high-days': 'mon,tue,wed,thu,fri', holidays: '' };

export default sqlJob(defaults, ({ inputs, params }) => {
  const highDays = list(params['high-days']).map((day) => WEEKDAYS.indexOf(oneOf(day, WEEKDAYS)));
  const result = `
    WITH hourly AS (
      SELECT house_id, household_id, plug_id, local_time::DATE AS day, hour(local_time) AS hour,
        max(high) - min(low) AS kwh
      FROM work
      GROUP BY ALL
    ), daily AS (
      SELECT house_id, household_id, plug_id, day, avg(kwh) AS kwh,
        hour BETWEEN 6 AND 17
          AND list_contains([${highDays}]::BIGINT[], dayofweek(day))
          AND NOT list_contains(${literals(list(params.holidays))}::DATE[], day) AS is_high
      FROM hourly
      GROUP BY ALL
    )
    SELECT house_id, household_id, plug_id, strftime(day, '%Y-%m') AS month,
      -- A fixed order of addition gives plugs with the same readings exactly the same score.
      coalesce(avg(kwh ORDER BY day) FILTER (is_high), 0)
        - coalesce(avg(kwh ORDER BY day) FILTER (NOT is_high), 0) AS score
    FROM daily
    GROUP BY ALL
    ORDER BY score DESC, house_id, household_id, plug_id, month`;
  return { setup: createWork(inputs, params), outputs: { result } };
});
