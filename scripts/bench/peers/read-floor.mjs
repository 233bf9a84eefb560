// The least that any engine on Node could take: start the threads and read the file. node read-floor.mjs FILE THREADS
import { openSync, readSync, statSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

if (isMainThread) {
  const [path, threads] = process.argv.slice(2);
  const share = Math.ceil(statSync(path).size / threads);
  for (let index = 0; index < threads; index++) {
    new Worker(new URL(import.meta.url), { workerData: { path, start: index * share, end: (index + 1) * share } });
  }
} else {
  const file = openSync(workerData.path, 'r');
  const buffer = Buffer.allocUnsafe(256 * 1024);
  for (let at = workerData.start; at < workerData.end; at += buffer.length)
    readSync(file, buffer, 0, buffer.length, at);
}
