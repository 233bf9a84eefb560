import { count, defineJob, max } from 'millrace';
import { id1, id2, id3, id4, id5, id6 } from './h2o.js';

export default defineJob({
  name: 'many-keys',
  description: 'Groups by six columns, and counts the groups',
  inputs: { table: { columns: { id1, id2, id3, id4, id5, id6 } } },
  stages: ({ table }) =>
    table
      .reduceByKey(['id1', 'id2', 'id3', 'id4', 'id5', 'id6'], { rows: count() })
      .reduceByKey([], { keys: count(), largest: max('rows') }),
});
