import { GraphDrawStyle, VisibilityMode } from '@grafana/grafana-foundation-sdk/common';
import { PanelBuilder as Trend } from '@grafana/grafana-foundation-sdk/trend';
import { chosen, columns, DATASOURCE, rows } from './influxql.js';
import { DAY, fixed, styled } from './looks.js';
import { chart, legend, LIMIT_LINE, tooltip } from './panels.js';
import { asTime, joinBy, sortBy, without } from './transformations.js';

/** A list's slots are the first milliseconds of 1970. */
export const list = (measurement: string) =>
  `FROM "${measurement}" WHERE time >= 0 AND time < 1s AND ${chosen('axis')} AND "used" = 1`;

const dated = (refId: string, measurement: string, fields: Record<string, string>, only: string) =>
  rows(`SELECT ${columns({ Date: 'at', ...fields })} ${list(measurement)} AND ${only}`, refId);

const past = (refId: string, name: string, kind: string) =>
  dated(refId, 'wear', { [name]: 'value' }, `"kind" = '${kind}'`);

const dots = (color: string, size: number) => ({
  color: fixed(color),
  'custom.drawStyle': 'points',
  'custom.pointSize': size,
});

const EDGE = { color: fixed('blue'), 'custom.lineWidth': 0 };

/** A trend panel fits its x axis to the data, where a time series keeps to the time picker. */
export const wear = () =>
  new Trend()
    .title('Wear and forecast ${measure}')
    .description('The limit that comes first. Suspect readings are left out of the forecast.')
    .datasource(DATASOURCE)
    .targets([
      past('A', 'Reading', 'reading'),
      past('B', 'Suspect', 'suspect'),
      past('C', 'Life used', 'used'),
      dated('D', 'outlook', { Forecast: 'p50' }, '"p50" >= 0'),
      dated('E', 'outlook', { 'p10 to p90': 'p90', p10: 'p10' }, '"p90" >= 0'),
      dated('F', 'outlook', { Limit: 'level' }, '"level" >= 0'),
    ])
    .transformations([without('Time'), joinBy('Date', 'outer'), sortBy('Date')])
    .xField('Date')
    .noValue('There is nothing to draw yet.')
    .drawStyle(GraphDrawStyle.Line)
    .lineWidth(2)
    .showPoints(VisibilityMode.Never)
    .spanNulls(true)
    .legend(legend())
    .tooltip(tooltip())
    .overrides([
      styled('Date', { unit: DAY }),
      styled('Reading', dots('text', 7)),
      styled('Suspect', dots('orange', 12)),
      styled('Life used', { color: fixed('text') }),
      styled('Forecast', {
        color: fixed('blue'),
        'custom.lineStyle': { fill: 'dash', dash: [10, 10] },
      }),
      styled('p10 to p90', { ...EDGE, 'custom.fillBelowTo': 'p10', 'custom.fillOpacity': 25 }),
      styled('p10', { ...EDGE, 'custom.hideFrom': { legend: true, tooltip: false, viz: false } }),
      styled('Limit', LIMIT_LINE),
    ]);

const share = (refId: string, name: string, field: string) =>
  dated(refId, 'life', { [name]: field }, `"${field}" >= 0`);

export const lifeUsed = () =>
  chart('Life used', 'percentunit')
    .description(
      'The share of the way to each limit, over all lives on record. It drops to 0 at a replacement.',
    )
    .targets([
      share('A', 'Backlash', 'backlash'),
      share('B', 'Fatigue', 'fatigue'),
      share('C', 'Preload', 'preload'),
    ])
    .transformations([without('Time'), asTime('Date')])
    .timeFrom('${history}')
    .hideTimeOverride(true)
    .noValue('There is nothing to draw yet.')
    .lineWidth(2)
    .showPoints(VisibilityMode.Auto)
    .axisSoftMax(1)
    .overrides([
      styled('Backlash', { color: fixed('blue') }),
      styled('Fatigue', { color: fixed('purple') }),
      styled('Preload', { color: fixed('yellow') }),
    ]);
