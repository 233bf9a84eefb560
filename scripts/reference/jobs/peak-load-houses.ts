import { number } from '../params.js';
import { scanPlugs } from '../plugs.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ threshold: '350' }, ({ inputs, params }) => ({
  outputs: {
    result: `
      SELECT DISTINCT house_id
      FROM ${scanPlugs(inputs)}
      WHERE property = 1
      GROUP BY house_id, timestamp
      HAVING sum(value) >= ${number(params.threshold)}
      ORDER BY house_id`,
  },
}));
