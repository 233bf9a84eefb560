import { scanDrives, vaultFilter } from '../drives.js';
import { number } from '../params.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ days: '30', vaults: '' }, async ({ inputs, params }) => ({
  outputs: {
    result: `
      SELECT failed.date + days_later::INTEGER AS date, vault_id, count(*) AS failures
      FROM (
        SELECT date, vault_id
        FROM ${await scanDrives(inputs, ['date', 'failure', 'vault_id'])}
        WHERE failure = 1 AND ${vaultFilter(params.vaults)}
      ) failed, generate_series(1, ${number(params.days)}) offsets(days_later)
      GROUP BY 1, 2
      ORDER BY 1, 2`,
  },
}));
