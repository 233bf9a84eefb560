import { count, defineJob, distinct, param } from 'millrace';
import { failure, model, vault_id } from './schemas/drives.js';

export default defineJob({
  name: 'failure-ranking',
  description: 'The drive models and the vaults with the most failures',
  example: 'data/drives.csv',
  inputs: {
    drives: {
      columns: {
        model,
        failure,
        vault_id: vault_id.optional({
          warning: 'older Backblaze files name no vaults, so its failures are left out of the output "vaults".',
        }),
      },
    },
  },
  params: { top: param.int({ default: 10, min: 0, help: 'rows in each ranking' }) },
  stages: ({ drives }, { top }) => {
    const failed = drives.filter((row) => row.failure === 1);
    return {
      models: failed.reduceByKey(['model'], { failures: count() }).sortBy('-failures', 'model').take(top),
      vaults: failed
        .dropNulls('vault_id')
        .reduceByKey(['vault_id'], { failures: count(), models: distinct('model') })
        .sortBy('-failures', 'vault_id')
        .take(top),
    };
  },
});
