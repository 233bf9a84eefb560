import { defineJob } from 'millrace';
import { lineitem } from '../../../examples/tpch/tables.js';

const FIRST_DAY = Date.parse('1996-07-01');

export default defineJob({
  name: 'csv-to-csv',
  inputs: { lineitem },
  stages: ({ lineitem }) => lineitem.filter((row) => row.l_shipdate >= FIRST_DAY),
});
