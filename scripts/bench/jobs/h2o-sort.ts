import { defineJob } from 'millrace';
import { id1, id2, id3, id4, id5, id6, v1, v2, v3 } from './h2o.js';

export default defineJob({
  name: 'h2o-sort',
  inputs: { table: { columns: { id1, id2, id3, id4, id5, id6, v1, v2, v3 } } },
  stages: ({ table }) => table.sortBy('id3', '-v3'),
});
