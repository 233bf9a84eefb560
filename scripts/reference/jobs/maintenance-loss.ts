import { scanMachineEvents } from '../cluster-trace.js';
import { oneOf } from '../params.js';
import { sqlJob } from '../sql.js';

const ADD = 0;
const REMOVE = 1;
const TRACE_END = '(SELECT max(time) FROM events)';

const PER_MACHINE = `
  WITH capacities AS (
    SELECT machine_id, max(cpu_capacity) AS capacity FROM events GROUP BY machine_id
  ), outages AS (
    SELECT machine_id, lead(time) OVER history - time AS duration
    FROM events
    WHERE event_type IN (${ADD}, ${REMOVE})
    WINDOW history AS (PARTITION BY machine_id ORDER BY time, rowid)
    QUALIFY event_type = ${REMOVE} AND lead(event_type) OVER history = ${ADD}
  )
  SELECT 100 * coalesce(sum(capacity * duration), 0) / (${TRACE_END} * (SELECT sum(capacity) FROM capacities))
    AS lost_percent
  FROM outages JOIN capacities USING (machine_id)`;

const PER_EVENT = `
  WITH histories AS (
    SELECT cpu_capacity AS capacity, count(*) AS event_rows,
      sum(CASE event_type WHEN ${ADD} THEN time WHEN ${REMOVE} THEN -time ELSE 0 END) AS downtime,
      last(event_type ORDER BY time, rowid) FILTER (event_type IN (${ADD}, ${REMOVE})) = ${REMOVE} AS ends_down
    FROM events
    WHERE cpu_capacity IS NOT NULL
    GROUP BY machine_id, cpu_capacity
  )
  SELECT 100 * sum(capacity * (downtime + if(ends_down, ${TRACE_END}, 0))) / (${TRACE_END} * sum(capacity * event_rows))
    AS lost_percent
  FROM histories`;

export default sqlJob({ method: 'per-machine' }, ({ inputs, params }) => ({
  // A table keeps the order of its input, so `rowid` breaks ties in time.
  setup: `
    CREATE TEMP TABLE events AS SELECT time, machine_id, event_type, cpu_capacity FROM ${scanMachineEvents(inputs)}`,
  outputs: { result: oneOf(params.method, ['per-machine', 'per-event']) === 'per-machine' ? PER_MACHINE : PER_EVENT },
}));
