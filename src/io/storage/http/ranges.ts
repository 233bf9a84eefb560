// Reads ranges of a file that has a URL.

import { changedError, HEAD_BYTES, type RemoteFile } from '../local/read.js';
import { HdfsPath, hdfsStamp, isWebHdfs } from '../webhdfs/client.js';
import { Attempts, HttpError, retrying } from './client.js';
import { type Answer, openHttp, probe } from './read.js';

/** How many files are asked after at once. */
const CHECKS_AT_ONCE = 16;

async function openRange(file: RemoteFile, start: number, end: number): Promise<Answer> {
  if (!isWebHdfs(file.url)) return openHttp(file, start, end);
  return { body: await HdfsPath.parse(file.url).open(start, end - start), start };
}

/** An answer that is cut short is taken up where it ended. */
export async function* streamRemoteRange(file: RemoteFile, start: number, end: number): AsyncGenerator<Buffer> {
  const attempts = new Attempts(`read ${file.name}`);
  for (let position = start; position < end; ) {
    try {
      const answer = await openRange(file, position, end);
      let at = answer.start;
      for await (const chunk of answer.body as AsyncIterable<Buffer>) {
        const wanted = chunk.subarray(position - at, end - at);
        at += chunk.length;
        if (wanted.length === 0) continue;
        position += wanted.length;
        attempts.progressed();
        yield wanted;
        if (at > end) return;
      }
      if (position < end) throw new HttpError('the answer ends too soon', true);
    } catch (error) {
      if (position < end) await attempts.failed(error);
    }
  }
}

export async function readRemote(file: RemoteFile, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  let length = 0;
  for await (const chunk of streamRemoteRange(file, start, end)) length += chunk.copy(bytes, length);
  return bytes;
}

/** The top comes alone, since that is all that is wanted of most files. */
export async function* streamRemote(file: RemoteFile): AsyncGenerator<Uint8Array> {
  yield await readRemote(file, 0, Math.min(file.size, HEAD_BYTES));
  yield* streamRemoteRange(file, HEAD_BYTES, file.size);
}

async function isUnchanged({ name, url, size, stamp }: RemoteFile): Promise<boolean> {
  if (isWebHdfs(url)) {
    const status = await retrying(`read ${name}`, () => HdfsPath.parse(url).status());
    return status !== undefined && hdfsStamp(status) === stamp;
  }
  const now = await probe(url);
  // A server that has begun to ignore ranges has had each of its answers checked.
  return !now || (now.stamp === stamp && now.size === size);
}

export async function checkRemoteUnchanged(files: readonly RemoteFile[]): Promise<void> {
  for (let at = 0; at < files.length; at += CHECKS_AT_ONCE) {
    const unchanged = await Promise.all(files.slice(at, at + CHECKS_AT_ONCE).map(isUnchanged));
    if (unchanged.includes(false)) throw changedError(files[at + unchanged.indexOf(false)]);
  }
}
