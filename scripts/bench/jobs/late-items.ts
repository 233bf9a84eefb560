import { defineJob } from 'millrace';
import { lineitem } from './tpch.js';

const FIRST_DAY = Date.UTC(1996, 6, 1);

export default defineJob({
  name: 'late-items',
  inputs: { lineitem },
  stages: ({ lineitem }) => lineitem.filter((row) => row.l_shipdate >= FIRST_DAY),
});
