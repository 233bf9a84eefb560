// Implements `Dataset` of `dataset-types.ts`, with the methods that the operators give. Types play no part in those.
import { DatasetHandle } from '../operators/contract/graph.js';
import { METHODS } from '../operators/registry.js';
import type { Dataset } from './dataset-types.js';

type Method = (rows: DatasetHandle, ...args: never[]) => unknown;

/** A signature that no operator implements does not compile. */
const methods: Record<keyof Dataset<unknown> & string, Method> = METHODS;

export class UserDataset extends DatasetHandle {}

for (const [name, method] of Object.entries(methods)) {
  Object.defineProperty(UserDataset.prototype, name, {
    value(this: DatasetHandle, ...args: never[]): unknown {
      return method(this, ...args);
    },
  });
}
