import { QueryBuilder, RuleBuilder } from '@grafana/grafana-foundation-sdk/alerting';
import { uidOf } from './board.js';
import { DATASOURCE, dataquery, heartbeats, series } from './influxql.js';

const ROLES = ['ingest', 'forecaster', 'api'];
const WINDOW_S = 60;

const expression = (refId: string, model: object) =>
  new QueryBuilder(refId).datasourceUid('__expr__').model(dataquery({ refId, ...model }));

/** By role, since a process comes back under a new name when its container is replaced. */
function rule(role: string) {
  const beats = `SELECT count("up") ${heartbeats(role, `time > now() - ${WINDOW_S}s`)}`;
  return (
    new RuleBuilder(`screwlife ${role} is silent`)
      .uid(uidOf(`silent-${role}`))
      .queries([
        new QueryBuilder('A')
          .datasourceUid(DATASOURCE.uid)
          .relativeTimeRange({ from: WINDOW_S, to: 0 })
          .model(series('Heartbeats', beats)),
        expression('B', { type: 'reduce', reducer: 'last', expression: 'A' }),
        expression('C', {
          type: 'threshold',
          expression: 'B',
          conditions: [{ evaluator: { type: 'lt', params: [1] } }],
        }),
      ])
      .condition('C')
      .forDuration('1m')
      // Silence gives no rows rather than a zero.
      .noDataState('Alerting')
      .execErrState('Alerting')
      .labels({ severity: 'critical', role })
      .annotations({
        summary: `No ${role} process has reported for ${WINDOW_S} s.`,
        description: 'It has stopped or cannot reach InfluxDB. See its log and /health/ready.',
      })
      .build()
  );
}

/** The SDK builds the HTTP API's shape; a provisioning file names the group and folder once. */
export const silentServiceRules = (folder: string) => ({
  apiVersion: 1,
  groups: [
    {
      orgId: 1,
      name: 'Silent services',
      folder,
      interval: '30s',
      rules: ROLES.map(rule).map((built) => ({
        ...built,
        folderUID: undefined,
        orgID: undefined,
        ruleGroup: undefined,
      })),
    },
  ],
});
