import { countDistinct, defineJob } from 'millrace';
import { lineitem } from '../../../examples/tpch/tables.js';

export default defineJob({
  name: 'distinct-orders',
  inputs: { lineitem },
  stages: ({ lineitem }) => lineitem.reduceByKey(['l_shipmode'], { orders: countDistinct('l_orderkey') }),
});
