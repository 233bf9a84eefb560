import { defineJob, max, param, sum } from 'millrace';
import { ADD, cpu_capacity, event_type, machine_id, REMOVE, time, UPDATE } from './schemas/cluster-trace.js';

type Event = { time: number; event_type: number; cpu_capacity: number | null };

/** A capacity, the time for which it was down, and how often it counts towards the whole. */
type Usage = { capacity: number; downtime: number; weight: number };

/** A machine is down from a remove to the add that directly follows it. */
function perMachine(events: Event[]): Usage {
  const changes = events.filter((event) => event.event_type !== UPDATE);
  const downtime = changes
    .map((event, index) =>
      event.event_type === ADD && changes[index - 1]?.event_type === REMOVE ? event.time - changes[index - 1].time : 0,
    )
    .reduce((total, span) => total + span, 0);
  return { capacity: events.reduce((most, event) => Math.max(most, event.cpu_capacity ?? 0), 0), downtime, weight: 1 };
}

/** A published formula, kept for comparison. It counts a capacity once for each event, and so understates the loss. */
function perEvent(events: Event[], end: number): Usage {
  const changes = events.filter((event) => event.event_type !== UPDATE);
  const stillDown = changes.at(-1)?.event_type === REMOVE ? end : 0;
  const downtime = changes.reduce(
    (total, event) => total + (event.event_type === ADD ? event.time : -event.time),
    stillDown,
  );
  return { capacity: events[0].cpu_capacity ?? 0, downtime, weight: events.length };
}

export default defineJob({
  name: 'maintenance-loss',
  description: 'The share of CPU capacity that is lost while machines are out for maintenance',
  example: 'data/machine-events',
  inputs: { machine_events: { header: false, columns: { time, machine_id, event_type, cpu_capacity } } },
  params: {
    method: param.choice(['per-machine', 'per-event'], { default: 'per-machine', help: 'how to count downtime' }),
  },
  stages: ({ machine_events }, { method }) => {
    const end = machine_events
      .reduceByKey([], { last: max('time') })
      .broadcast()
      .map(([{ last }]) => last ?? 0);
    const events = machine_events.using(end);
    const usage =
      method === 'per-machine'
        ? events.mapGroups(['machine_id'], (rows) => [perMachine(rows)], { orderBy: ['time'] })
        : events
            .dropNulls('cpu_capacity')
            .mapGroups(['machine_id', 'cpu_capacity'], (rows) => [perEvent(rows, end.value)], { orderBy: ['time'] });
    return usage
      .map(({ capacity, downtime, weight }) => ({ lost: capacity * downtime, whole: capacity * weight * end.value }))
      .reduceByKey([], { lost: sum('lost'), whole: sum('whole') })
      .dropNulls('lost', 'whole')
      .map(({ lost, whole }) => ({ lost_percent: (100 * lost) / whole }));
  },
});
