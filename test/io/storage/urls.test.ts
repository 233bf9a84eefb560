// Inputs over HTTP, from small servers on this machine. Those on HDFS are in test/cluster.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, onTestFinished, test } from 'vitest';
import { int, text } from '../../../src/index.js';
import { millrace } from '../../support/cli.js';
import { csvOf, runOn } from '../../support/run.js';
import { contents, file, folder } from '../../support/scratch.js';

// Quoted line ends make some partitions start in the wrong place.
const ROWS = Array.from({ length: 6000 }, (_, id) => ({ id, note: `a\n${id},b` }));
const CSV = Buffer.from(csvOf(ROWS));

async function read(url) {
  const { outputs } = await runOn(url, { id: int(), note: text() }, (rows) => rows, { partitionSize: 20_000 });
  return outputs.result;
}

/** `answer` is also given the number of the request, from 0. */
async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => answer(request, response, requests.push(request) - 1));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}/rows.csv`, requests };
}

function sendFile(request, response, { bytes = CSV, ranges = true, etag = '"1"', cutAfter = Infinity } = {}) {
  const [, first, last] = (ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range)) || [];
  if (first >= bytes.length) return response.writeHead(416, { 'content-range': `bytes */${bytes.length}` }).end();
  const body = first ? bytes.subarray(Number(first), Number(last) + 1) : bytes;
  const range = first && { 'content-range': `bytes ${first}-${Number(first) + body.length - 1}/${bytes.length}` };
  response.writeHead(first ? 206 : 200, { etag, 'content-length': body.length, ...range });
  if (body.length <= cutAfter) response.end(body);
  else response.write(body.subarray(0, cutAfter), () => response.socket.end());
}

test('each partition asks for its own range', async () => {
  const { url, requests } = await serve((request, response) => sendFile(request, response));
  expect(await read(url)).toEqual(ROWS);
  expect(requests.length).toBeGreaterThan(CSV.length / 20_000);
  expect(requests.filter(({ headers }) => !headers.range)).toEqual([]);
});

test('a server that ignores Range is read as one stream', async () => {
  const { url, requests } = await serve((request, response) => sendFile(request, response, { ranges: false }));
  expect(await read(url)).toEqual(ROWS);
  expect(requests.length).toBeLessThanOrEqual(3);
});

test('a server may honour Range only at times', async () => {
  const { url } = await serve((request, response, index) => sendFile(request, response, { ranges: index % 2 === 0 }));
  expect(await read(url)).toEqual(ROWS);
});

test('a long Parquet row group is fetched in pieces', async () => {
  const rows = Array.from({ length: 9000 }, (_, id) => ({ id, note: String(id).padEnd(1000, '.') }));
  const columnData = ['id', 'note'].map((name) => ({ name, data: rows.map((row) => row[name]), encoding: 'PLAIN' }));
  const bytes = Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 9000, codec: 'UNCOMPRESSED' }));
  const lengths = [];
  const { url } = await serve((request, response) => {
    const [from, to] = request.headers.range?.match(/\d+/g) ?? [0, 0];
    lengths.push(to - from);
    sendFile(request, response, { bytes });
  });
  expect(await read(url)).toEqual(rows);
  expect(Math.max(...lengths)).toBeLessThan(6e6);
});

test('gzip, Parquet and Avro are read with ranges and without', async () => {
  const files = [gzipSync(CSV)];
  for (const format of ['parquet', 'avro']) {
    const path = join(folder(), `rows.${format}`);
    await millrace(['convert', file(CSV), '--output', path, '--workers', '0']);
    files.push(readFileSync(path));
  }
  for (const bytes of files) {
    for (const ranges of [true, false]) {
      const { url } = await serve((request, response) => sendFile(request, response, { bytes, ranges }));
      expect(await read(url)).toEqual(ROWS);
    }
  }
});

test('an empty file has no rows', async () => {
  const { url } = await serve((request, response) => sendFile(request, response, { bytes: Buffer.alloc(0) }));
  expect(await read(url)).toEqual([]);
});

test('errors that pass, and answers that are cut, are tried again', async () => {
  const { url } = await serve((request, response, index) => {
    if (index === 0 || index === 5) response.writeHead(index === 0 ? 503 : 429).end();
    else if (index === 2) request.socket.destroy();
    else sendFile(request, response, { cutAfter: index < 8 ? 9000 : Infinity });
  });
  expect(await read(url)).toEqual(ROWS);
});

test('a stream that is cut is taken up again, unless its bytes have changed', async () => {
  const cutOnce = (later) => (request, response, index) =>
    sendFile(request, response, index < 2 ? { ranges: false, cutAfter: 70_000 } : { ranges: false, bytes: later });
  expect(await read((await serve(cutOnce(CSV))).url)).toEqual(ROWS);
  const changed = Buffer.from(CSV.toString().replace('a\n5,', 'b\n5,'));
  await expect(read((await serve(cutOnce(changed))).url)).rejects.toThrow('changed while it was being read');
});

test.each([
  [503, 6, '503 Service Unavailable. It was tried 6 times.'],
  [404, 1, '404 Not Found.'],
])('status %i is asked for %i times', async (status, times, message) => {
  const { url, requests } = await serve((_, response) => response.writeHead(status).end());
  await expect(read(url)).rejects.toThrow(`Cannot read ${url}: the server answers ${message}`);
  expect(requests).toHaveLength(times);
});

test.each([{ etag: '"2"' }, { bytes: CSV.subarray(0, 100) }])(
  'a file that changes fails the run (%#)',
  async (later) => {
    const { url } = await serve((request, response, index) => sendFile(request, response, index < 3 ? {} : later));
    await expect(read(url)).rejects.toThrow(`${url} changed while it was being read`);
  },
);

test('credentials follow a redirect only within their origin', async () => {
  const other = await serve((request, response) => sendFile(request, response));
  const { host, requests } = await serve((request, response) =>
    response.writeHead(302, { location: request.url === '/moved' ? other.url : '/moved' }).end(),
  );
  expect(await read(`http://reader:p%40ss@${host}/rows.csv?token=s3cret`)).toEqual(ROWS);
  const seen = (all) => [...new Set(all.map(({ url, headers }) => `${url} ${headers.authorization}`))];
  const basic = `Basic ${btoa('reader:p@ss')}`;
  expect(seen(requests)).toEqual([`/rows.csv?token=s3cret ${basic}`, `/moved ${basic}`]);
  expect(seen(other.requests)).toEqual(['/rows.csv undefined']);
});

test('redirects are bounded', async () => {
  const { url } = await serve((_, response) => response.writeHead(307, { location: '/again' }).end());
  await expect(read(url)).rejects.toThrow('redirects more than 10 times');
});

test('credentials are used, and appear in nothing that a command writes', async () => {
  const bytes = Buffer.from('Oslo;1.0\nRome;warm\n');
  const { host } = await serve((request, response) =>
    request.headers.authorization && request.url.startsWith('/t.txt?token=s3cret')
      ? sendFile(request, response, { bytes })
      : response.writeHead(403, request.url).end(request.url),
  );
  const secret = (place) => `${place.replace('//', '//reader:s3cret@')}?token=s3cret`;
  const [url, out] = [secret(`http://${host}/t.txt`), folder()];
  const run = (...args) => ['run', 'station-temperatures', '--workers', '1', ...args];
  const cases = [
    [0, run(url, '--on-bad-row', 'skip', '--rejects', join(out, 'bad.csv'), '--stats', join(out, 'stats.json'))],
    [0, ['convert', url, '--output', join(out, 't.jsonl'), '--workers', '0']],
    [0, ['inspect', url]],
    [0, ['scale', 'word-count', url, '--input', `text=${url}`, '--workers', '1', '--repeat', '1', '--output', out]],
    [1, run(url)],
    [1, run(secret(`http://${host}/other.txt`))],
    [2, run(secret(`http://${host}:x/t.txt`))],
    [2, run(secret(`ftp://${host}/t.txt`))],
    [2, run(url, '--output', url)],
    [2, run('--input', url)],
    [2, ['run', url]],
  ];
  await Promise.all(
    cases.map(async ([code, args]) => {
      const result = await millrace(args);
      expect(result.code, result.stderr).toBe(code);
      expect(result.stdout + result.stderr).not.toMatch(/s3cret|reader:/);
    }),
  );
  expect(contents(out)['bad.csv']).toContain(`http://${host}/t.txt`);
  expect(JSON.stringify(contents(out))).not.toMatch(/s3cret|reader:/);
});
