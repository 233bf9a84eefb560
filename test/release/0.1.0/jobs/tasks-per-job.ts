import { count, defineJob, mean, sum } from 'millrace';
import { job_id, task_index } from './schemas/cluster-trace.js';

export default defineJob({
  name: 'tasks-per-job',
  description: 'The number of jobs and of tasks, and the mean number of tasks in a job',
  example: 'data/task-events',
  inputs: { task_events: { header: false, columns: { job_id, task_index } } },
  stages: ({ task_events }) =>
    task_events
      .distinct()
      .reduceByKey(['job_id'], { tasks: count() })
      .reduceByKey([], { jobs: count(), tasks: sum('tasks'), mean: mean('tasks') })
      .filter((totals) => totals.jobs > 0),
});
