import type { InputRequest } from '../input/request.js';
import { locate } from '../storage/byte-source.js';
import { FileSource } from './file-source.js';
import type { RowSource } from './row-source.js';

/** The row source for what a user has given as an input. Every location is a file or a stream in some storage. */
export async function locateSource(
  name: string,
  locations: readonly string[],
  request: InputRequest,
): Promise<RowSource> {
  return new FileSource(name, (await Promise.all(locations.map(locate))).flat(), request);
}
