// The API of `millrace/testing`. Everything here is a promise to keep.
export { checkJob } from './check-job.js';
export { checkReducer } from './check-reducer.js';
export { testJob } from './test-job.js';
