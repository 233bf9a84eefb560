import { withoutCredentials } from '../../../support/urls.js';
import type { RemoteFile, Storage } from '../storage.js';
import { rangeReader } from './ranges.js';
import { download, openHttp, probe } from './read.js';

export const httpStorage: Storage = {
  async list(url) {
    return [(await probe(url)) ?? { name: withoutCredentials(url), repeatable: true, open: () => download(url) }];
  },
  async isUnchanged({ url, size, stamp }: RemoteFile) {
    const now = await probe(url);
    // A server that has begun to ignore ranges has had each of its answers checked.
    return !now || (now.stamp === stamp && now.size === size);
  },
  ...rangeReader(openHttp),
};
