import { defineJob, max, param, sum } from 'millrace';
import { ADD, cpu_capacity, event_type, machine_id, REMOVE, time, UPDATE } from './schemas/cluster-trace.js';

type Change = { time: number; event_type: number };

/** A machine is down from a remove to the add that directly follows it. */
function outages(changes: Change[]): number {
  let downtime = 0;
  for (let index = 1; index < changes.length; index++) {
    const [before, after] = [changes[index - 1], changes[index]];
    if (before.event_type === REMOVE && after.event_type === ADD) downtime += after.time - before.time;
  }
  return downtime;
}

function addsLessRemoves(changes: Change[], end: number): number {
  const stillDown = changes.at(-1)?.event_type === REMOVE ? end : 0;
  return changes.reduce((total, change) => total + (change.event_type === ADD ? change.time : -change.time), stillDown);
}

export default defineJob({
  name: 'maintenance-loss',
  description: 'The share of CPU capacity that is lost while machines are out for maintenance',
  example: 'data/machine-events',
  inputs: { machine_events: { header: false, columns: { time, machine_id, event_type, cpu_capacity } } },
  params: {
    method: param.choice(['per-machine', 'per-event'], { default: 'per-machine', help: 'how to count downtime' }),
  },
  stages: ({ machine_events: events }, { method }) => {
    const end = events
      .reduceByKey([], { last: max('time') })
      .broadcast()
      .map(([{ last }]) => last ?? 0);
    const changes = events.filter((event) => event.event_type !== UPDATE);
    const inOrder = { orderBy: ['time'] } as const;

    const perMachine = events
      .reduceByKey(['machine_id'], { capacity: max('cpu_capacity') })
      .dropNulls('capacity')
      .join(
        changes
          .select('machine_id', 'time', 'event_type')
          .mapGroups(['machine_id'], (rows, key) => [{ machine_id: key.machine_id, downtime: outages(rows) }], inOrder),
        ['machine_id'],
        { how: 'left' },
      )
      .map(({ capacity, downtime }) => ({ lost: capacity * (downtime ?? 0), capacity }));

    // A published formula, kept for comparison. It counts a capacity once for each event, and so understates the loss.
    const perEvent = events
      .dropNulls('cpu_capacity')
      .using(end)
      .mapGroups(
        ['machine_id', 'cpu_capacity'],
        (rows, key) => [
          {
            lost:
              key.cpu_capacity *
              addsLessRemoves(
                rows.filter((event) => event.event_type !== UPDATE),
                end.value,
              ),
            capacity: key.cpu_capacity * rows.length,
          },
        ],
        inOrder,
      );

    return (method === 'per-machine' ? perMachine : perEvent)
      .reduceByKey([], { lost: sum('lost'), capacity: sum('capacity') })
      .dropNulls('lost', 'capacity')
      .using(end)
      .map(({ lost, capacity }) => ({ lost_percent: (100 * lost) / (capacity * end.value) }));
  },
});
