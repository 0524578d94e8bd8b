import {
  BigValueColorMode,
  BigValueGraphMode,
  BigValueJustifyMode,
  BigValueTextMode,
  GraphDrawStyle,
  LegendDisplayMode,
  LegendPlacement,
  ReduceDataOptionsBuilder,
  SortOrder,
  TooltipDisplayMode,
  VisibilityMode,
  VizLegendOptionsBuilder,
  VizTextDisplayOptionsBuilder,
  VizTooltipOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import type { Builder } from '@grafana/grafana-foundation-sdk/cog';
import type { Panel } from '@grafana/grafana-foundation-sdk/dashboard';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as Timeseries } from '@grafana/grafana-foundation-sdk/timeseries';
import { DATASOURCE, heartbeats, series } from './influxql.js';
import { AMBER, fixed, shownAs, styled, styledAll, whenMissing, type Look } from './looks.js';

const NOTHING_CURRENT = 'No current data: the forecaster has stopped, or no axis matches.';

/** A panel at a place on the grid of 24 columns. */
export function placed(
  panel: Builder<Panel>,
  [x, y, w, h]: readonly [number, number, number, number],
): Builder<Panel> {
  return { build: () => ({ ...panel.build(), gridPos: { x, y, w, h } }) };
}

class Tile extends Stat {
  /** As defaults, since no override reaches the tile that stands for no data. */
  look(look: Look): this {
    const { defaults, overrides = [] } = this.internal.fieldConfig ?? {};
    this.internal.fieldConfig = { defaults: { ...defaults, ...look }, overrides };
    return this;
  }
}

/** One value, a number or a text. */
export const tile = (title: string, query: string, look: Look = {}, size = 22) =>
  new Tile()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(series(title, query))
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields(`/^${title}$/`))
    .graphMode(BigValueGraphMode.None)
    .colorMode(BigValueColorMode.Value)
    .textMode(BigValueTextMode.Value)
    .justifyMode(BigValueJustifyMode.Center)
    .text(new VizTextDisplayOptionsBuilder().valueSize(size))
    .look({ color: fixed('text'), noValue: 'No data', ...look });

/** A tile that is filled with its colour. */
export const lamp = (title: string, query: string, look: Look, size?: number) =>
  tile(title, query, look, size).colorMode(BigValueColorMode.BackgroundSolid);

export const roleLamp = (title: string, role: string) =>
  lamp(
    title,
    `SELECT last("up") ${heartbeats(role, 'time > now() - 1m')}`,
    {
      mappings: [
        shownAs({
          1: { text: 'Running', color: 'transparent' },
          0: { text: 'Not ready', color: AMBER },
        }),
        whenMissing({ text: 'Silent', color: 'dark-red' }),
      ],
    },
    20,
  ).description('Silent: no process with this role has reported for a minute.');

/** The age of a measurement's newest point. `month` is written along with any axis's verdict. */
export const updated = (measurement = 'month', ...conditions: string[]) =>
  tile(
    'Updated',
    `SELECT last("written_at") FROM "${measurement}" WHERE ${['time > now() - 90d', ...conditions].join(' AND ')}`,
    { unit: 'dateTimeFromNow', noValue: 'Not in 90 days' },
    15,
  );

export const legend = (shown = true) =>
  new VizLegendOptionsBuilder()
    .showLegend(shown)
    .displayMode(LegendDisplayMode.List)
    .placement(LegendPlacement.Bottom);

export const tooltip = () =>
  new VizTooltipOptionsBuilder().mode(TooltipDisplayMode.Multi).sort(SortOrder.None);

export const chart = (title: string, unit: string) =>
  new Timeseries()
    .title(title)
    .datasource(DATASOURCE)
    .unit(unit)
    .drawStyle(GraphDrawStyle.Line)
    .lineWidth(1)
    .pointSize(4)
    .axisSoftMin(0)
    .legend(legend())
    .tooltip(tooltip());

export const bars = (title: string, unit: string) =>
  chart(title, unit)
    .drawStyle(GraphDrawStyle.Bars)
    .fillOpacity(70)
    .lineWidth(0)
    .showPoints(VisibilityMode.Never);

export const LIMIT_LINE: Look = {
  color: fixed('red'),
  'custom.lineWidth': 2,
  'custom.fillOpacity': 0,
  'custom.showPoints': 'never',
};

/** Grafana's own default is green. */
export const plain = () => ({ build: () => fixed('gray') });

/** A table whose columns have these looks. One with no width takes what is left. */
export const table = (title: string, looks: Record<string, Look>, whenEmpty = NOTHING_CURRENT) =>
  new Table()
    .title(title)
    .datasource(DATASOURCE)
    .noValue(whenEmpty)
    .colorScheme(plain())
    .overrides([
      // An empty cell would otherwise hold the words for an empty table.
      styledAll({ noValue: '–', 'custom.minWidth': 80 }),
      ...Object.entries(looks).map(([name, look]) => styled(name, look)),
    ]);

export const wide = (width: number, look: Look = {}) => ({ ...look, 'custom.width': width });
