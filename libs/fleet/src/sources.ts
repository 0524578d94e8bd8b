import { NUMBER_FIELDS, type MonitoredAxis } from '#libs/duty';
import { conversionTo, usualUnits } from './field-units.js';
import { block } from './fields.js';
import type { Problems } from './problems.js';
import { SIGNAL_SCHEMA, SOURCE_SCHEMA } from './schema.js';
import { Section } from './section.js';
import type { SignalMapping, Source, SourceFormat } from './source.js';
import { suggestion } from './suggestion.js';
import type { YamlEntry } from './yaml-tree.js';

type Field = SignalMapping['field'];

const FIELDS: Field[] = [...NUMBER_FIELDS, 'event'];
const FIELDS_SCHEMA = Object.fromEntries(FIELDS.map((field) => [field, block]));

const USUAL_TOPICS: Partial<Record<SourceFormat, string>> = {
  sparkplug: 'spBv1.0/#',
  mtconnect: 'MTConnect/#',
  linuxcnc: 'devices/linuxcnc/machine',
};

function readSignal(entry: YamlEntry, axis: string, problems: Problems): SignalMapping[] {
  const field = entry.key as Field;
  const plain = { axis, field, scale: 1, offset: 0 };
  if (typeof entry.value === 'string') return [{ ...plain, from: entry.value }];
  const section = new Section(entry, SIGNAL_SCHEMA, problems);
  const from = section.require('from', "Name the sender's signal.");
  const { unit, scale = 1, offset = 0, register, radix, quality, good } = section.values;
  const conversion = unit === undefined ? plain : field !== 'event' && conversionTo(field, unit);
  if (!conversion) {
    const usual = field === 'event' ? [] : usualUnits(field);
    const mend = usual.length > 0 ? `Use ${usual.join(', ')}.` : 'Use scale instead.';
    section.refuse('unit', `"${unit}" is not a unit of ${field}. ${mend}`);
  }
  if (from === undefined || !conversion) return [];
  return [
    {
      ...plain,
      from,
      scale: scale * conversion.scale,
      offset: offset * conversion.scale + conversion.offset,
      unit: unit === undefined ? undefined : conversion,
      register,
      radix,
      quality,
      good: good?.split(',').map((value) => value.trim().toLowerCase()),
    },
  ];
}

function readTagged(section: Section<typeof SOURCE_SCHEMA>): Source['tagged'] {
  if (!section.has('signal') && !section.has('value')) return undefined;
  const signal = section.require('signal', "Name the column that holds each signal's name.");
  const value = section.require('value', 'Name the column that holds the values.');
  return signal === undefined || value === undefined ? undefined : { signal, value };
}

function readSource(
  entry: YamlEntry,
  axes: ReadonlyMap<string, MonitoredAxis>,
  problems: Problems,
) {
  const section = new Section(entry, SOURCE_SCHEMA, problems);
  const format = section.require('format', 'Name the kind of sender, such as json or sparkplug.');
  const { time, timezone, list, where = new Map<string, YamlEntry>(), on_change } = section.values;
  const topic = section.values.topic ?? (format && USUAL_TOPICS[format]);
  if (format && format !== 'table' && topic === undefined) {
    section.require('topic', 'Give the MQTT topic that it publishes on.');
  }
  const mapped = section.require('axes', 'Below it, give each axis id and its fields.');
  const signals = [...(mapped?.values() ?? [])].flatMap((ofAxis) => {
    const { key: axis, line, value } = ofAxis;
    // An axis that is missing because it was refused above would only echo that problem.
    if (!axis.includes('{') && !axes.has(axis) && !problems.hasAny) {
      problems.refuse(
        line,
        axis,
        `is not an axis. ${suggestion(axis, [...axes.keys()].slice(0, 200))}`,
      );
    }
    new Section(ofAxis, FIELDS_SCHEMA, problems);
    const fields = value instanceof Map ? [...value.values()] : [];
    return fields
      .filter(({ key }) => key in FIELDS_SCHEMA)
      .flatMap((field) => readSignal(field, axis, problems));
  });
  const wanted = [...where.values()].flatMap(({ key, line, value }): Source['where'] => {
    if (typeof value === 'string') return [[key, value]];
    problems.refuse(line, key, 'needs the one value that the label must have.');
    return [];
  });
  if (!format) return [];
  return {
    name: entry.key,
    format,
    topic,
    time,
    timeUnitMs: section.values.time_unit,
    timezone,
    list,
    tagged: readTagged(section),
    where: wanted,
    onChange: on_change ?? format === 'sparkplug',
    signals,
  };
}

export function readSources(
  entries: Iterable<YamlEntry>,
  axes: ReadonlyMap<string, MonitoredAxis>,
  problems: Problems,
): Source[] {
  return [...entries].flatMap((entry) => readSource(entry, axes, problems));
}
