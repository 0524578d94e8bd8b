import { StackingConfigBuilder, StackingMode } from '@grafana/grafana-foundation-sdk/common';
import { board } from './board.js';
import { heartbeats, series } from './influxql.js';
import { fixed, styled } from './looks.js';
import { bars, chart, placed, roleLamp, updated } from './panels.js';

const ROLES = [
  ['Ingest', 'ingest', 'blue'],
  ['Forecaster', 'forecaster', 'purple'],
  ['API', 'api', 'super-light-blue'],
] as const;

/** Three heartbeats, so that one that is late leaves no gap. */
const INTERVAL = '30s';
const refIdOf = (index: number) => String.fromCharCode(65 + index);
const stacked = () => new StackingConfigBuilder().mode(StackingMode.Normal).group('A');

const byProcess = (value: string) =>
  series(
    '$tag_roles ($tag_instance)',
    `SELECT ${value} FROM "raw"."pipeline" WHERE $timeFilter GROUP BY time($__interval), "roles", "instance" fill(null)`,
  );

const NOTHING = 'No process reported this in the time range.';

const level = (title: string, unit: string, field: string) =>
  chart(title, unit)
    .interval(INTERVAL)
    .noValue(NOTHING)
    .axisSoftMax(5)
    .withTarget(byProcess(`max("${field}")`));

/** A derivative skips empty intervals, so a line would run through an outage. Bars do not. */
const rate = (title: string, field: string) =>
  bars(title, 'short')
    .interval(INTERVAL)
    .noValue(NOTHING)
    .axisSoftMax(1)
    .barWidthFactor(1)
    .stacking(stacked())
    .withTarget(byProcess(`non_negative_derivative(first("${field}"), 1s)`));

const ready = () =>
  bars('Roles ready', 'none')
    .description("A gap is an outage. A process's /health/ready names the part that is down.")
    .interval(INTERVAL)
    .noValue('No process reported in this time range.')
    .stacking(stacked())
    .barWidthFactor(1)
    .min(0)
    .max(ROLES.length)
    .targets(
      ROLES.map(([name, role], index) =>
        series(
          name,
          `SELECT min("up") ${heartbeats(role, '$timeFilter')} GROUP BY time($__interval) fill(null)`,
          refIdOf(index),
        ),
      ),
    )
    .overrides(
      ROLES.map(([name, , color]) =>
        styled(name, { color: fixed(color), 'custom.axisPlacement': 'hidden' }),
      ),
    );

export function pipeline() {
  const built = board('pipeline').time({ from: 'now-1h', to: 'now' }).refresh('30s');
  for (const [index, [name, role]] of ROLES.entries()) {
    built.withPanel(placed(roleLamp(name, role), [6 * index, 0, 6, 3]));
  }
  const charts = [
    rate('Records accepted a second', 'records_accepted_total'),
    rate('Records stored a second', 'records_stored_total'),
    rate('Rejects a second', 'rejects_total'),
    level('Log entries waiting', 'short', 'log_lag_entries'),
    level('Forecasts waiting', 'short', 'forecasts_waiting'),
    level('Notifications waiting', 'short', 'notifications_waiting'),
  ];
  built
    .withPanel(placed(updated('heartbeat'), [18, 0, 6, 3]))
    .withPanel(placed(ready(), [0, 3, 16, 7]));
  built.withPanel(placed(level('Memory', 'bytes', 'process_resident_memory_bytes'), [16, 3, 8, 7]));
  for (const [index, panel] of charts.entries()) {
    built.withPanel(placed(panel, [8 * (index % 3), 10 + 7 * Math.floor(index / 3), 8, 7]));
  }
  return built;
}
