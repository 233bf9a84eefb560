// Turns a URL into sources.

import { MillraceError } from '../../support/errors.js';
import { withoutCredentials } from '../../support/urls.js';
import { type ByteSource, fileSource, streamSource } from './byte-source.js';
import { parseUrl } from './http/client.js';
import { download, probe } from './http/read.js';
import { isWebHdfs } from './webhdfs/client.js';
import { hdfsFiles } from './webhdfs/list.js';

export async function locateUrl(url: string): Promise<ByteSource[]> {
  if (isWebHdfs(url)) return (await hdfsFiles(url)).map(fileSource);
  const name = withoutCredentials(url);
  if (/^https?:$/.test(parseUrl(url).protocol)) {
    const file = await probe(url);
    return [file ? fileSource(file) : streamSource(name, true, () => download(url))];
  }
  const hint = /^hdfs:/i.test(url) ? " For HDFS, give the name node's HTTP port: webhdfs://HOST:9870/PATH" : '';
  throw new MillraceError(
    'usage',
    `Cannot read ${name}: an input is a path, or a URL of http, https, webhdfs or swebhdfs.${hint}`,
  );
}
