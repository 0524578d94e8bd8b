import uPlot from 'uplot';
import type { Quantiles } from '#api';

export type Span = [from: number, to: number];
export type Colour = 'accent' | 'text' | 'quiet' | 'red' | 'amber' | 'band' | 'bar';

export interface Series {
  /** One without a label is left out of the legend. */
  label?: string;
  look: 'dots' | 'rings' | 'line' | 'dashes' | 'bars' | 'edge';
  colour: Colour;
  points: Array<{ ts: number; value: number; note?: string }>;
}

export interface Chart {
  /** What a screen reader says in its place. */
  description: string;
  unit: string;
  height: number;
  /** Two `edge` series, the upper first, enclose a band. */
  series: Series[];
  span: Span;
  limit?: { value: number; label: string; assumed?: boolean; due?: Quantiles<number> };
  events?: Array<{ ts: number; letter: string }>;
  now?: number;
}

const HOUR_MS = 3_600_000;
const DATE_TICKS = [
  [8760 * HOUR_MS, '{YYYY}', null, null, null, null, null, null, 1],
  [672 * HOUR_MS, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [24 * HOUR_MS, '{D} {MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [1, '{HH}:{mm}', '\n{D} {MMM}', null, '\n{D} {MMM}', null, null, null, 1],
];

const paint = (name: string) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

const fontFamily = () => getComputedStyle(document.body).fontFamily;

/** uPlot wants one time column. Readings may share a time, so every point gets a row of its own. */
export function rowsOf({ series }: Chart) {
  return series
    .flatMap(({ points }, column) => points.map((point) => ({ ...point, column })))
    .sort((a, b) => a.ts - b.ts);
}

export function columnsOf(chart: Chart): uPlot.AlignedData {
  const rows = rowsOf(chart);
  return [
    rows.map(({ ts }) => ts),
    ...chart.series.map((_, own) =>
      rows.map(({ column, value }) => (column === own ? value : null)),
    ),
  ];
}

function seriesOptions({ look, colour, points }: Series): uPlot.Series {
  const stroke = paint(colour);
  const line = { stroke, spanGaps: true, points: { show: false } };
  switch (look) {
    case 'dots':
      return {
        stroke,
        paths: () => null,
        points: { show: true, size: points.length > 60 ? 4 : 7, fill: stroke },
      };
    case 'rings':
      return {
        stroke,
        paths: () => null,
        points: { show: true, size: 12, width: 2.5, fill: paint('surface') },
      };
    case 'line':
      return { ...line, width: 2 };
    case 'dashes':
      return { ...line, width: 2, dash: [6, 5].map((length) => length * devicePixelRatio) };
    case 'edge':
      return { ...line, width: 1 };
    case 'bars':
      return { ...line, width: 0, fill: stroke, paths: uPlot.paths.bars?.({ size: [0.75, 24] }) };
  }
}

/** The limit with its forecast dates, today, and maintenance. */
function annotate(plot: uPlot, { limit, events = [], now }: Chart): void {
  const { ctx } = plot;
  const { left, top, width, height } = plot.bbox;
  const px = devicePixelRatio;
  const x = (ts: number) => Math.min(plot.valToPos(ts, 'x', true), left + 2 * width);
  const inView = (ts: number) => x(ts) >= left && x(ts) <= left + width;
  const stroke = (colour: string, thickness: number, ...[x0, y0, x1, y1]: [...Span, ...Span]) => {
    ctx.strokeStyle = paint(colour);
    ctx.lineWidth = thickness * px;
    ctx.stroke(new Path2D(`M${x0} ${y0}L${x1} ${y1}`));
  };
  const write = (colour: string, text: string, align: CanvasTextAlign, ...at: Span) => {
    ctx.fillStyle = paint(colour);
    ctx.textAlign = align;
    // A halo keeps it legible across other lines.
    ctx.strokeStyle = paint('surface');
    ctx.lineWidth = 4 * px;
    ctx.strokeText(text, ...at);
    ctx.fillText(text, ...at);
  };
  ctx.save();
  ctx.setLineDash([]);
  ctx.lineJoin = 'round';
  ctx.font = `600 ${11 * px}px ${fontFamily()}`;
  ctx.textBaseline = 'bottom';
  if (now !== undefined && inView(now)) {
    stroke('quiet', 1, x(now), top, x(now), top + height);
    write('quiet', 'Today', 'center', x(now), top - 3 * px);
  }
  for (const { ts, letter } of events.filter(({ ts }) => inView(ts))) {
    const tall = letter === 'L' ? 7 * px : height - 16 * px;
    stroke('green', 1.5, x(ts), top + height, x(ts), top + height - tall);
    write('green', letter, 'center', x(ts), top + height - tall - 2 * px);
  }
  if (limit) {
    ctx.clip(new Path2D(`M${left} ${top}h${width}v${height}h${-width}z`));
    const y = plot.valToPos(limit.value, 'y', true);
    if (limit.assumed) ctx.setLineDash([3 * px, 4 * px]);
    stroke('red', 1.5, left, y, left + width, y);
    ctx.setLineDash([]);
    write('red', limit.label, 'left', left + 6 * px, y - 5 * px);
    if (limit.due) {
      ctx.lineCap = 'round';
      stroke('red', 6, x(limit.due.p10), y, x(limit.due.p90), y);
      stroke('red', 13, x(limit.due.p50), y, x(limit.due.p50) + 0.1, y);
      stroke('surface', 6, x(limit.due.p50), y, x(limit.due.p50) + 0.1, y);
    }
  }
  ctx.restore();
}

function valueRange({ series, limit }: Chart, [from, to]: Span): Span {
  // The band runs on far above the limit, and would flatten the readings.
  const measured = series
    .filter(({ look }) => look !== 'edge' && look !== 'dashes')
    .flatMap(({ points }) => points.filter(({ ts }) => ts >= from && ts <= to));
  const values = [...measured.map(({ value }) => value), ...(limit ? [limit.value] : [])];
  const [least, most] = [Math.min(...values), Math.max(0, ...values)];
  // Bars stand on zero. Wear is read against its limit, so that stretch gets the room.
  if (!limit || measured.length < 2) return [0, 1.15 * most || 1];
  const margin = Math.max(0.2 * (most - least), 0.04 * most);
  return [Math.max(0, least - margin), most + margin];
}

export interface PlotLink {
  /** Asked at each draw, so that new data needs no new plot. */
  view: () => { chart: Chart; span: Span };
  onZoom: (span: Span | null) => void;
  onPoint: (ts: number | null) => void;
}

export function createPlot(holder: HTMLElement, { view, onZoom, onPoint }: PlotLink): uPlot {
  const { chart } = view();
  const upper = chart.series.findIndex(({ look }) => look === 'edge') + 1;
  const axis = {
    stroke: paint('quiet'),
    font: `12px ${fontFamily()}`,
    ticks: { show: false },
    grid: { stroke: paint('grid'), width: 1 },
  };
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: chart.height,
    ms: 1,
    padding: [18, 16, 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: true, setScale: false, dist: 8 },
      bind: { dblclick: () => () => (onZoom(null), null) },
    },
    scales: {
      x: { range: () => view().span },
      y: { range: () => valueRange(view().chart, view().span) },
    },
    axes: [
      { ...axis, values: DATE_TICKS, space: 64, size: 42 },
      { ...axis, size: 52, values: (_, ticks) => ticks.map((tick) => `${+tick.toPrecision(6)}`) },
    ],
    series: [{}, ...chart.series.map(seriesOptions)],
    bands: upper > 0 ? [{ series: [upper, upper + 1], fill: paint('band') }] : [],
    hooks: {
      draw: [(plot) => annotate(plot, view().chart)],
      setCursor: [
        (plot) => {
          const { left = -1 } = plot.cursor;
          onPoint(left < 0 ? null : plot.posToVal(left, 'x'));
        },
      ],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (width > 0) onZoom([plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')]);
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
  return new uPlot(options, columnsOf(chart), holder);
}
