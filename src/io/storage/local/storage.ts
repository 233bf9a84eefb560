import type { Storage } from '../storage.js';
import { LocalFolder } from './folder.js';
import { listLocal } from './list.js';
import { isLocalUnchanged, readLocal, streamLocal } from './read.js';
import { StagedLocalFile } from './staged-file.js';

export const localStorage: Storage = {
  list: listLocal,
  isUnchanged: isLocalUnchanged,
  read: async (file, start, end) => readLocal(file, start, end),
  stream: streamLocal,
  stage: (path) => new StagedLocalFile(path),
  folder: (path) => new LocalFolder(path),
};
