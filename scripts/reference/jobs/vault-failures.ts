import { scanDrives } from '../drives.js';
import { list, number } from '../params.js';
import { sqlJob } from '../sql.js';

export default sqlJob({ counts: '2,3,4' }, async ({ inputs, params }) => {
  const counts = list(params.counts).map(number);
  // Healthy drives are nearly all of the input, and matter only to a count of zero.
  const relevant = counts.includes(0) ? 'failure IS NOT NULL' : 'failure = 1';
  const result = `
    SELECT strftime(day, '%d-%m-%Y') AS date, vault_id, failures
    FROM (
      SELECT date AS day, vault_id, sum(failure) AS failures
      FROM ${await scanDrives(inputs, ['date', 'failure', 'vault_id'])}
      WHERE ${relevant} AND vault_id IS NOT NULL
      GROUP BY ALL
    )
    WHERE failures IN [${counts}]
    ORDER BY failures DESC, day, vault_id`;
  return { outputs: { result } };
});
