import { AnnotationQueryBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { VisibilityMode } from '@grafana/grafana-foundation-sdk/common';
import { board, choice, hidden } from './board.js';
import { chosen, columns, DATASOURCE, dataquery, FLEET_NOW, rows, series } from './influxql.js';
import {
  AMBER,
  DATE,
  DAYS_LEFT,
  fixed,
  HOURS_LEFT,
  ORDER_BY,
  shownAs,
  STATUS,
  styled,
  WRAPPED,
  type Look,
} from './looks.js';
import {
  bars,
  chart,
  lamp,
  legend,
  LIMIT_LINE,
  placed,
  roleLamp,
  table,
  tile,
  updated,
  wide,
} from './panels.js';
import { without } from './transformations.js';
import { lifeUsed, list, wear } from './wear.js';

const AXIS = chosen('axis');
const now = (field: string) => `SELECT "${field}" ${FLEET_NOW} AND ${AXIS}`;
const fact = (title: string, field: string, look?: Look, size?: number) =>
  tile(title, now(field), { noValue: '–', ...look }, size);

const TELEMETRY = {
  color: fixed('transparent'),
  noValue: '–',
  mappings: [shownAs({ Silent: { color: AMBER } })],
};

const hourly = (value: string, condition: string, period = '$__interval') =>
  `SELECT ${value} FROM "hour" WHERE $timeFilter AND ${AXIS} AND ${condition} GROUP BY time(${period}) fill(null)`;

const highest = (field: string) => hourly(`max("${field}")`, `"${field}" >= 0`);
const MOVING = '"operating_hours" > 0';
const IDLE = 'No motion on record in this time range.';

/** Points, since an hour of motion between idle ones makes no line. */
const duty = (title: string, unit: string, name: string, query: string) =>
  chart(title, unit)
    .interval('1h')
    .showPoints(VisibilityMode.Always)
    .noValue(IDLE)
    .withTarget(series(name, query))
    .withOverride(styled(name, { color: fixed('blue') }));

const hours = () =>
  bars('Operating hours a day', 'none')
    .noValue(IDLE)
    .legend(legend(false))
    .withTarget(series('Hours', hourly('sum("operating_hours")', MOVING, '1d')))
    .withOverride(styled('Hours', { color: fixed('blue') }));

/** A lead screw has a PV and no preload, and a ball or roller screw the reverse. */
const friction = () =>
  duty('PV or drag torque', 'none', 'PV (MPa·m/s)', highest('pv'))
    .description('Hourly means. A short peak of PV raises an alert but hardly moves its mean.')
    .noValue('No PV or drag torque in this time range.')
    .withTarget(
      series(
        'PV limit',
        `SELECT last("pv_limit") FROM "standing" WHERE time > now() - 2d AND ${AXIS} AND "pv_limit" >= 0`,
        'B',
      ),
    )
    .withTarget(series('Drag torque (N·m)', highest('drag_torque_nm'), 'C'))
    .withOverride(styled('PV limit', { ...LIMIT_LINE, 'custom.transform': 'constant' }))
    .withOverride(
      styled('Drag torque (N·m)', { color: fixed('yellow'), 'custom.drawStyle': 'points' }),
    );

/** Grafana renders an annotation as HTML, so it holds only the events' fixed words. */
const maintenance = () =>
  new AnnotationQueryBuilder()
    .name('Maintenance')
    .datasource(DATASOURCE)
    .enable(true)
    .iconColor('purple')
    .target(
      dataquery({
        refId: 'Anno',
        datasource: DATASOURCE,
        fromAnnotations: true,
        rawQuery: true,
        // Either one, if left out, is taken to be the time column.
        titleColumn: 'events',
        textColumn: 'events',
        // Not the picker's range, which is shorter than that of Life used.
        query: `SELECT "events" FROM "mark" WHERE time > 0 AND ${AXIS} AND "events" != '' ORDER BY time DESC LIMIT 200`,
      }),
    );

const notes = () =>
  table(
    'Alerts and reasons',
    { Topic: wide(210, WRAPPED), Note: WRAPPED },
    'Nothing has been written about this axis.',
  )
    .withTarget(rows(`SELECT ${columns({ Topic: 'topic', Note: 'text' })} ${list('note')}`))
    .withTransformation(without('Time'));

export const axis = () =>
  board('axis')
    .time({ from: 'now-30d', to: 'now' })
    .variables([
      choice('axis', 'Axis', 'SELECT DISTINCT("id") FROM "standing" WHERE time > now() - 2d'),
      hidden('measure', `SELECT "measure" ${list('outlook')} LIMIT 1`),
      hidden('history', `SELECT "history" ${list('outlook')} LIMIT 1`),
    ])
    .annotation(maintenance())
    .withPanel(placed(lamp('Status', now('status_text'), STATUS, 21), [0, 0, 5, 3]))
    .withPanel(
      placed(
        fact('Order by', 'order_at', ORDER_BY, 19).description(
          'The early date (p10) less the lead time, or today if that has passed.',
        ),
        [5, 0, 3, 3],
      ),
    )
    .withPanel(
      placed(
        fact('Days left', 'days_left', DAYS_LEFT, 19).description(
          'To the early date (p10) at which the limit may be reached.',
        ),
        [8, 0, 3, 3],
      ),
    )
    .withPanel(placed(fact('Likely due', 'likely_at', DATE, 19), [11, 0, 3, 3]))
    .withPanel(placed(fact('Wear', 'wear_text', {}, 18), [14, 0, 4, 3]))
    .withPanel(placed(updated('standing', AXIS), [18, 0, 3, 3]))
    .withPanel(placed(roleLamp('Forecaster', 'forecaster'), [21, 0, 3, 3]))
    .withPanel(placed(wear(), [0, 3, 18, 12]))
    .withPanel(placed(fact('Basis', 'basis', {}, 18), [18, 3, 3, 3]))
    .withPanel(placed(lamp('Telemetry', now('telemetry'), TELEMETRY, 18), [21, 3, 3, 3]))
    .withPanel(
      placed(
        fact('Hours left', 'hours_left', HOURS_LEFT, 18).description(
          'Operating hours to the likely date.',
        ),
        [18, 6, 3, 3],
      ),
    )
    .withPanel(placed(fact('Measure next', 'measure_at', DATE, 18), [21, 6, 3, 3]))
    .withPanel(placed(fact('Machine', 'place', {}, 18), [18, 9, 6, 3]))
    .withPanel(placed(fact('Part', 'part', {}, 18), [18, 12, 6, 3]))
    .withPanel(placed(notes(), [0, 15, 24, 10]))
    .withPanel(placed(lifeUsed(), [0, 25, 16, 8]))
    .withPanel(placed(hours(), [16, 25, 8, 8]))
    .withPanel(
      placed(
        duty(
          'Speed (rpm)',
          'none',
          'Mean while moving',
          hourly('sum("revolutions") / sum("operating_hours") / 60', MOVING),
        ),
        [0, 33, 8, 8],
      ),
    )
    .withPanel(
      placed(
        duty('Load', 'forceN', 'Hourly equivalent', highest('equivalent_load_n')),
        [8, 33, 8, 8],
      ),
    )
    .withPanel(placed(friction(), [16, 33, 8, 8]));
