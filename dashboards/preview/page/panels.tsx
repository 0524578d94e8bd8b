// Hands each kind of panel to the component of @grafana/ui that draws it.
import {
  fieldMatchers,
  FieldMatcherID,
  FieldType,
  getDisplayProcessor,
  getDisplayValueAlignmentFactors,
  getFieldDisplayValues,
  type DataFrame,
  type FieldDisplay,
  type ReduceDataOptions,
  type VizOrientation,
} from '@grafana/data';
import type {
  BarGaugeDisplayMode,
  BarGaugeValueMode,
  VizLegendOptions,
  VizTextDisplayOptions,
} from '@grafana/schema';
import { BarGauge, BigValue, TimeSeries, VizRepeater } from '@grafana/ui';
import { TableNG } from '@grafana/ui/unstable';
import type { ComponentProps, ReactElement } from 'react';
import type { Panel } from '../model.js';
import { panelRange, type Scope } from './datasource.js';
import { fieldConfigOf, replacer, theme } from './panel-data.js';

export interface Drawn {
  panel: Panel;
  scope: Scope;
  /** The queries that gave rows. */
  answered: string[];
  frames: DataFrame[];
}

type Props = Drawn & { width: number; height: number };

/** The values of a tile or a bar gauge. */
export const reduced = ({ panel, scope, frames }: Drawn): FieldDisplay[] =>
  getFieldDisplayValues({
    data: frames,
    fieldConfig: fieldConfigOf(panel),
    reduceOptions: (panel.options as { reduceOptions: ReduceDataOptions }).reduceOptions,
    replaceVariables: replacer(scope),
    theme,
  });

function Stat({ width, height, ...drawn }: Props) {
  const options = drawn.panel.options as ComponentProps<typeof BigValue>;
  const [value, ...more] = reduced(drawn);
  if (!value || more.length > 0) throw new Error(`${drawn.panel.title} must have one value`);
  const { colorMode, graphMode, justifyMode, textMode, text } = options;
  const look = { colorMode, graphMode, justifyMode, textMode, text };
  return <BigValue {...look} value={value.display} width={width} height={height} theme={theme} />;
}

function Bars({ width, height, ...drawn }: Props) {
  const { orientation, displayMode, valueMode, showUnfilled, text } = drawn.panel.options as {
    orientation: VizOrientation;
    displayMode: BarGaugeDisplayMode;
    valueMode: BarGaugeValueMode;
    showUnfilled: boolean;
    text: VizTextDisplayOptions;
  };
  return (
    <VizRepeater
      {...{ width, height, orientation }}
      source={drawn.frames}
      renderCounter={0}
      itemSpacing={10}
      getValues={() => reduced(drawn)}
      getAlignmentFactors={getDisplayValueAlignmentFactors}
      renderValue={({ value, ...place }) => (
        <BarGauge
          {...place}
          {...{ displayMode, showUnfilled, text, theme }}
          value={value.display}
          field={value.field}
          display={getDisplayProcessor({ field: { config: value.field }, theme })}
          valueDisplayMode={valueMode}
        />
      )}
    />
  );
}

/** A trend is a time series whose x is a number, and which takes one frame only. */
function Chart({ panel, scope, frames, width, height }: Props) {
  const { legend, xField } = panel.options as { legend: VizLegendOptions; xField?: string };
  if (xField && frames.length > 1) throw new Error(`${panel.title} must have one frame`);
  const fields = xField
    ? {
        x: fieldMatchers.get(FieldMatcherID.byName).get(xField),
        y: fieldMatchers.get(FieldMatcherID.byType).get(FieldType.number),
      }
    : undefined;
  return (
    <TimeSeries
      {...{ frames, fields, width, height, legend }}
      timeRange={panelRange(panel, scope)}
      timeZone="browser"
    />
  );
}

function Table({ frames: [data], width, height }: Props) {
  return data ? <TableNG {...{ data, width, height }} enableVirtualization={false} /> : <></>;
}

const KINDS: Record<string, (props: Props) => ReactElement> = {
  stat: Stat,
  bargauge: Bars,
  timeseries: Chart,
  trend: Chart,
  table: Table,
};

export function Content(props: Props) {
  const { type, title, fieldConfig } = props.panel;
  const Kind = KINDS[type];
  if (!Kind) throw new Error(`${title}: @grafana/ui has no component for a ${type}`);
  if (Kind === Stat || Kind === Bars || props.frames.some(({ length }) => length > 0)) {
    return <Kind {...props} />;
  }
  return <p className="empty">{fieldConfig.defaults.noValue ?? 'No data'}</p>;
}
