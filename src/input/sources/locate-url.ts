// Turns a URL into sources.
import { parseUrl } from '../../remote/http.js';
import { isWebHdfs } from '../../remote/webhdfs.js';
import { MillraceError } from '../../support/errors.js';
import { withoutCredentials } from '../../support/urls.js';
import { hdfsFiles } from './hdfs-files.js';
import { download, probe } from './http-file.js';
import { fileSource, type Source, streamSource } from './source.js';

export async function locateUrl(url: string): Promise<Source[]> {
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
