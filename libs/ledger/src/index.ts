export * from './axis-times.js';
export * from './axis-view.js';
export * from './checkpoint.js';
export * from './drag-void.js';
export * from './fleet-ledger.js';
export * from './stored-history.js';
export * from './recover-checkpoint.js';
