export * from './chart.js';
export * from './draft-store.js';
export * from './sqlite-store.js';
export * from './store.js';
export type { InfluxSettings } from './influx/connection.js';

/** Loaded on use, so that the embedded service does not carry the InfluxDB client. */
export const loadInfluxStore = async () => (await import('./influx/influx-store.js')).InfluxStore;
