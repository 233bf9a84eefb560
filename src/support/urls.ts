// The little that a local run must know of URLs. The rest is in remote/, which is loaded only when one is given.
import { join } from 'node:path';

export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}

/** A path as it may be shown. Of a URL, the whole query goes, since any part of it may be a token. */
export function withoutCredentials(path: string): string {
  return isUrl(path) ? path.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : path;
}

export function inFolder(folder: string, name: string): string {
  return isUrl(folder) ? folder.replace(/\/*(?=[?#]|$)/, () => `/${encodeURIComponent(name)}`) : join(folder, name);
}
