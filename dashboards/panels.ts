import {
  BigValueColorMode,
  BigValueGraphMode,
  LegendDisplayMode,
  LegendPlacement,
  ReduceDataOptionsBuilder,
  VizLegendOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import {
  DashboardLinkBuilder,
  FieldColorBuilder,
  FieldColorModeId,
  MappingType,
  type ValueMappingResult,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as Timeseries } from '@grafana/grafana-foundation-sdk/timeseries';
import { uidOf } from './board.js';
import { DATASOURCE, series } from './influxql.js';
import { named } from './transformations.js';

/** Grafana's schema takes only objects as a matcher's options and as an override's values. */
export const styled = (names: string[], properties: Record<string, object>) => ({
  matcher: named(...names),
  properties: Object.entries(properties).map(([id, value]) => ({ id, value })),
});

export const fixed = (fixedColor: string) => ({ mode: FieldColorModeId.Fixed, fixedColor });

export const shownAs = (options: Record<string, ValueMappingResult>) => [
  { type: MappingType.ValueToText as const, options },
];

/** A link is on every cell or none, so it reads the row's axis. */
export const AXIS_LINK = new DashboardLinkBuilder('Open the axis').url(
  `/d/${uidOf('axis')}?var-axis=\${__data.fields.Axis:percentencode}`,
);

export const figure = (title: string, query: string, color = 'text') =>
  new Stat()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(series(title, query))
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .graphMode(BigValueGraphMode.None)
    .colorMode(BigValueColorMode.Value)
    .colorScheme(new FieldColorBuilder().mode(FieldColorModeId.Fixed).fixedColor(color))
    .unit('locale')
    .height(4);

export const chart = (title: string, unit: string) =>
  new Timeseries()
    .title(title)
    .datasource(DATASOURCE)
    .unit(unit)
    .axisSoftMin(0)
    .legend(
      new VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(LegendDisplayMode.List)
        .placement(LegendPlacement.Bottom),
    )
    .span(8)
    .height(8);

export const table = (title: string, panel = new Table()) =>
  panel.title(title).datasource(DATASOURCE).span(24);

/** Grafana 11 reads the first setting and 12 the second, which the SDK lacks. */
export class WrappedTable extends Table {
  override build() {
    const panel = super.build();
    const custom = { cellOptions: { type: 'auto', wrapText: true }, wrapText: true };
    return { ...panel, fieldConfig: { defaults: { custom }, overrides: [] } };
  }
}

/** The mappings reach every column, so they set no text: that would alter a name such as OK. */
export const stateTable = (title: string) =>
  table(title)
    // Grafana's own colour for a status with no mapping would be green.
    .colorScheme(new FieldColorBuilder().mode(FieldColorModeId.Fixed).fixedColor('gray'))
    .mappings(
      shownAs({
        Replace: { color: 'red' },
        Plan: { color: 'orange' },
        'Measure, then replace': { color: 'red' },
        'Measure, then plan': { color: 'orange' },
        OK: { color: 'green' },
      }),
    )
    .withOverride(styled(['Status'], { 'custom.cellOptions': { type: 'color-background' } }));

export const OUTLOOK = {
  Status: 'status_text',
  Earliest: 'replace_p10',
  Likely: 'likely_text',
  Latest: 'replace_p90',
  'Limited by': 'governed_by',
  'Backlash (mm)': 'backlash_text',
  'Limit (mm)': 'limit_text',
  'L10 used': 'life_used_text',
  Telemetry: 'telemetry_text',
};
