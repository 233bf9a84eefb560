import { scanTaskEvents } from '../cluster-trace.js';
import { sqlJob } from '../sql.js';

export default sqlJob({}, ({ inputs }) => ({
  outputs: {
    result: `
      SELECT count(DISTINCT job_id) AS jobs, count(*) AS tasks, tasks / nullif(jobs, 0) AS mean
      FROM (SELECT DISTINCT job_id, task_index FROM ${scanTaskEvents(inputs)})`,
  },
}));
