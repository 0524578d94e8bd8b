import type { MonitoredAxis } from '#libs/duty';
import { InputError } from '#libs/errors';
import { axisNamed, suggestion, type Fleet } from '#libs/fleet';
import type { FileHints } from '../files/file-options.js';
import { unknownAxis } from '../take-record.js';

/** What a trace may not say about itself. Each is a flag, and a query parameter of the route. */
export interface TraceHints extends Pick<
  FileHints,
  'period' | 'sheet' | 'dateOrder' | 'decimal' | 'encoding'
> {
  /** When it was taken. */
  ts?: string;
  source?: string;
}

/** All that is needed to read a trace. It is plain data, and small, so it can go to a thread. */
export interface TraceRequest {
  /** For messages. */
  name: string;
  axis: MonitoredAxis;
  /** Without its axes. */
  fleet: Fleet;
  hints: TraceHints;
}

/** A gateway may still use a former id. */
export const namesAnother = (id: string, { axis }: TraceRequest): boolean =>
  id !== '' && id.normalize() !== axis.id && !axis.formerIds?.includes(id.normalize());

export function traceRequest(
  name: string,
  fleet: Fleet,
  id: string,
  hints: TraceHints,
): TraceRequest {
  const axis = axisNamed(fleet, id) ?? axisNamed(fleet, id.normalize());
  if (!axis) {
    const near = suggestion(id, [...fleet.axes.keys()].slice(0, 200));
    throw new InputError(`${unknownAxis(id)} A trace is not held until it is. ${near}`);
  }
  const isOwn = (mapping: { axis: string }) =>
    axisNamed(
      fleet,
      mapping.axis.replace(/^\{\w+\}$/, () => axis.id),
    ) === axis;
  const sources = fleet.sources.map((source) => {
    const named = source.trace?.filter((mapping) => mapping.axis === axis.id);
    const trace = (named?.length ? named : source.trace?.filter(isOwn))?.map((mapping) => ({
      ...mapping,
      from: mapping.from.replaceAll(
        mapping.axis.startsWith('{') ? mapping.axis : '{axis}',
        () => axis.id,
      ),
    }));
    return { ...source, signals: trace ?? [], trace };
  });
  return { name, axis, hints, fleet: { ...fleet, axes: new Map(), sources, warnings: [] } };
}
