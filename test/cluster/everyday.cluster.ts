import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../dist/index.js';
import { start } from '../support/cli.js';
import { file, folder } from '../support/scratch.js';
import { cluster, ON_SPARK, succeed } from './cluster.js';

const ONE_EXECUTOR = { 'spark.cores.max': '1' };
const onOneExecutor = [...ON_SPARK, '--spark-conf', 'spark.cores.max=1'];

function filesBelow(path) {
  const names = readdirSync(path, { recursive: true }).filter((name) => statSync(join(path, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(path, name), 'latin1')]));
}

function sale(id) {
  const day = `2024-01-${10 + (id % 19)}`;
  return JSON.stringify({ id, day, price: (id % 997) / 100, buyer: { id: id % 61 }, tags: ['a', 'b'].slice(id % 3) });
}

const linesFrom = (first) => Array.from({ length: 800 }, (_, index) => sale(first + index)).join('\n');

test.concurrent('dates, decimals, paths, joins, over and iterate give the same partitions on Spark', async () => {
  const sales = folder({
    'year=2022/a.jsonl': linesFrom(5000),
    'year=2023/a.jsonl': linesFrom(0),
    'year=2024/a.jsonl': linesFrom(800),
  });
  const args = ['run', 'test/cluster/everyday.job.ts', sales, '--partition-size', '32KiB', '--format', 'parquet'];
  const [threads, spark] = [folder(), folder()];
  await succeed([...args, '--partition-by', 'year', '--output', threads]);
  await succeed([...args, '--partition-by', 'year', '--output', spark, ...onOneExecutor]);
  expect(Object.keys(filesBelow(threads))).toContain(join('halved', 'year=2024', 'part-00000.parquet'));
  expect(filesBelow(spark)).toEqual(filesBelow(threads));
});

test.concurrent('rows from a program, and a query, run on Spark', async () => {
  const edges = [1, 2, 7].map((source) => ({ source, target: source + 1 }));
  const options = { inputs: { edges }, runner: 'spark', master: cluster.master, sparkConf: ONE_EXECUTOR };
  const { outputs } = await runJob('examples/connected-components.ts', options);
  expect(outputs.result.map(({ component }) => component)).toEqual([1, 1, 1, 7, 7]);
  const query = ['query', file('n\n1\n2\n'), "rows.reduceByKey([], { total: sum('n') })"];
  expect((await succeed([...query, ...onOneExecutor])).stdout).toBe('total\n3\n');
});

test.concurrent('Spark reads the partitions of the daily example', async () => {
  const header = 'id,placed,country,cents\n';
  const incoming = folder({
    'exported=2024-03-01/orders.csv': `${header}1,2024-03-01T10:00:00Z,a/b,100\n2,2024-03-01T11:00:00Z,,250\n`,
    'exported=2024-03-02/orders.csv': `${header}1,2024-03-02T09:00:00Z,a/b,120\n`,
  });
  const lake = folder();
  const flags = ['--output', lake, '--format', 'parquet', '--partition-by', 'day,country'];
  await succeed(['run', 'examples/daily-partitions.ts', incoming, ...flags]);
  const script = `import sys
from pyspark.sql import SparkSession
for row in SparkSession.builder.getOrCreate().read.parquet(sys.argv[1]).orderBy("id").collect():
    print(row.id, row.cents, row.day, row.country)`;
  const args = ['--master', 'local[1]', file(script, 'read.py'), `file://${join(lake, 'orders')}`];
  const { stdout, stderr } = await start(join(process.env.SPARK_HOME, 'bin/spark-submit'), args).done;
  expect(stdout, stderr).toBe('1 120 2024-03-02 a/b\n2 250 2024-03-01 None\n');
});
