// Finds spark-submit, and words its command line.
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { distPath } from '../../../support/dist.js';
import { MillraceError } from '../../../support/errors.js';

export interface SparkOptions {
  readonly master?: string;
  readonly sparkConf?: Readonly<Record<string, string>>;
  /** Absent unless the user gave it, so that the cluster's own setting holds. */
  readonly retries?: number;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findSparkSubmit(): string {
  const { SPARK_HOME, PATH = '' } = process.env;
  const folders = SPARK_HOME ? [join(SPARK_HOME, 'bin')] : PATH.split(delimiter).filter(Boolean);
  const found = folders.map((folder) => join(folder, 'spark-submit')).find(isProgram);
  if (found) return found;
  throw new MillraceError(
    'usage',
    SPARK_HOME
      ? `SPARK_HOME is ${SPARK_HOME}, which has no bin/spark-submit. Set it to the folder that Spark is installed in.`
      : '--runner spark needs spark-submit, which is not on the PATH. Set SPARK_HOME, or install Spark: pip install pyspark',
  );
}

export function submitArguments({ master, sparkConf, retries }: SparkOptions, jobName: string): string[] {
  const settings = {
    'spark.app.name': `millrace ${jobName}`,
    'spark.log.level': 'WARN',
    'spark.ui.showConsoleProgress': 'false',
    ...(retries !== undefined && { 'spark.task.maxFailures': retries + 1 }),
    ...sparkConf,
  };
  return [
    ...(master === undefined ? [] : ['--master', master]),
    // The harness talks to this process, so it must run on this machine.
    ...['--deploy-mode', 'client'],
    ...Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]),
    distPath('spark', 'harness.py'),
  ];
}
