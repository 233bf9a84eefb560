import { scanDrives } from '../drives.js';
import { number } from '../params.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ top: '10' }, async ({ inputs, params }) => ({
  setup: `
    CREATE TEMP TABLE failed AS
    SELECT model, vault_id FROM ${await scanDrives(inputs, ['model', 'failure'], ['vault_id'])} WHERE failure = 1`,
  outputs: {
    models: `
      SELECT model, count(*) AS failures
      FROM failed
      GROUP BY model
      ORDER BY failures DESC, model
      LIMIT ${number(params.top)}`,
    vaults: `
      SELECT vault_id, count(*) AS failures, string_agg(DISTINCT model, ';' ORDER BY model) AS models
      FROM failed
      WHERE vault_id IS NOT NULL
      GROUP BY vault_id
      ORDER BY failures DESC, vault_id
      LIMIT ${number(params.top)}`,
  },
}));
