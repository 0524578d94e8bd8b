import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';

export const DATASOURCE = { type: 'influxdb', uid: 'screwlife-influx' };

/** Points stamped with their hour. The extra half hour lets the forecaster write the next one's. */
export const THIS_HOUR = 'time > now() - 90m AND time < now() + 1h';

/** One row for each axis of the fleet, and none once the forecaster has stopped for long. */
export const FLEET_NOW = `FROM "standing" WHERE ${THIS_HOUR} AND "current" = 1`;

/** A regex is the one place where Grafana escapes every character that InfluxQL would act on. */
export const chosen = (name: string) => `"${name}" =~ /^\${${name}:regex}$/`;

export const CHOSEN_AXES = `${FLEET_NOW} AND ${chosen('plant')} AND ${chosen('machine')}`;

export const heartbeats = (role: string, during: string) =>
  `FROM "heartbeat" WHERE ${during} AND "roles" =~ /${role}/`;

/** A select list from column titles and their fields. */
export const columns = (fields: Record<string, string>) =>
  Object.entries(fields)
    .map(([title, field]) => `"${field}" AS "${title}"`)
    .join(', ');

/** The SDK has no builder for InfluxDB's queries or for expressions. */
export const dataquery = (model: object): Builder<Dataquery> => ({
  build: () => ({ ...model, _implementsDataqueryVariant() {} }),
});

const raw = (refId: string, query: string, more: object) =>
  dataquery({ refId, datasource: DATASOURCE, rawQuery: true, query, ...more });

export const rows = (query: string, refId = 'A') => raw(refId, query, { resultFormat: 'table' });

export const series = (alias: string, query: string, refId = 'A') =>
  raw(refId, query, { resultFormat: 'time_series', alias });
