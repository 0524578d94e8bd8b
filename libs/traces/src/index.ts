export { analyseTrace } from './analyse.js';
export { recordsOfTrace } from './records.js';
export { resampled } from './rows.js';
export {
  EFFORT_FIELDS,
  type EffortField,
  type Trace,
  type TracePlace,
  type TraceResult,
} from './trace.js';
