// From a panel's queries to its frames, by Grafana's own transformations and overrides.
import {
  applyFieldOverrides,
  cacheFieldDisplayNames,
  createTheme,
  dataLinksOverrideProcessor,
  displayNameOverrideProcessor,
  FieldConfigOptionsRegistry,
  FieldType,
  identityOverrideProcessor,
  standardTransformers,
  standardTransformersRegistry,
  transformDataFrame,
  type DataFrame,
  type Field,
  type FieldConfigPropertyItem,
  type FieldConfigSource,
  type InterpolateFunction,
} from '@grafana/data';
import type { GraphFieldConfig, TableFieldOptions } from '@grafana/schema';
import { lastValueFrom } from 'rxjs';
import type { Panel } from '../model.js';
import { interpolate, type Scope } from './datasource.js';

export const theme = createTheme({ colors: { mode: 'dark' } });

standardTransformersRegistry.setInit(() =>
  [...new Map(Object.values(standardTransformers).map((t) => [t.id, t])).values()].map((t) => ({
    id: t.id,
    name: t.name,
    transformation: t,
    editor: () => null,
    imageDark: '',
    imageLight: '',
  })),
);

// The server's panel plugins register the options. These are the ones that our dashboards may use.
const STANDARD = [
  'unit',
  'min',
  'max',
  'decimals',
  'displayName',
  'noValue',
  'links',
  'color',
  'mappings',
  'thresholds',
];
const GRAPH = [
  'drawStyle',
  'lineWidth',
  'lineStyle',
  'fillOpacity',
  'fillBelowTo',
  'showPoints',
  'pointSize',
  'spanNulls',
  'barWidthFactor',
  'stacking',
  'transform',
  'hideFrom',
  'axisPlacement',
  'axisWidth',
  'axisSoftMin',
  'axisSoftMax',
] satisfies Array<keyof GraphFieldConfig>;
const TABLE = [
  'width',
  'minWidth',
  'align',
  'inspect',
  'cellOptions',
  'wrapText',
  'footer',
] satisfies Array<keyof TableFieldOptions>;
const CUSTOM: Record<string, string[]> = { timeseries: GRAPH, trend: GRAPH, table: TABLE };

const PROCESSORS: Record<string, FieldConfigPropertyItem['process']> = {
  displayName: displayNameOverrideProcessor,
  links: dataLinksOverrideProcessor,
};

function registryOf({ type, title, fieldConfig }: Panel) {
  const ids = [...STANDARD, ...(CUSTOM[type] ?? []).map((name) => `custom.${name}`)];
  const { custom = {}, ...standard } = fieldConfig.defaults;
  const unknown = [
    ...Object.keys(standard),
    ...Object.keys(custom).map((name) => `custom.${name}`),
    ...fieldConfig.overrides.flatMap(({ properties }) => properties.map(({ id }) => id)),
  ].filter((id) => !ids.includes(id));
  // Grafana would drop it without a word.
  if (unknown.length > 0) throw new Error(`${title}: a ${type} has no option ${unknown.join()}`);
  const numeric = ['min', 'max', 'decimals'];
  return new FieldConfigOptionsRegistry(() =>
    ids.map((id) => ({
      id,
      name: id,
      path: id.replace('custom.', ''),
      isCustom: id.startsWith('custom.'),
      editor: () => null,
      override: () => null,
      process: PROCESSORS[id] ?? identityOverrideProcessor,
      settings: { expandTemplateVars: true },
      shouldApply: (field: Field) =>
        numeric.includes(id)
          ? field.type === FieldType.number
          : id !== 'unit' || field.type !== FieldType.time,
    })),
  );
}

export const replacer =
  (scope: Scope): InterpolateFunction =>
  (text, scoped) => {
    const { field, rowIndex = 0 } = scoped?.__dataContext?.value ?? {};
    const cell = () => encodeURIComponent(String(field?.values[rowIndex]));
    return interpolate(text, scope).replace('${__value.raw:percentencode}', cell);
  };

/** A chart's series take their colours from a palette unless they have their own. */
export function fieldConfigOf({ type, fieldConfig }: Panel): FieldConfigSource {
  const color =
    CUSTOM[type] === GRAPH ? { mode: 'palette-classic' } : { mode: 'fixed', fixedColor: 'green' };
  return { ...fieldConfig, defaults: { color, ...fieldConfig.defaults } };
}

export async function panelData(
  panel: Panel,
  scope: Scope,
  frames: DataFrame[],
): Promise<DataFrame[]> {
  const data = applyFieldOverrides({
    data: await lastValueFrom(transformDataFrame(panel.transformations ?? [], frames)),
    fieldConfig: fieldConfigOf(panel),
    fieldConfigRegistry: registryOf(panel),
    replaceVariables: replacer(scope),
    theme,
    timeZone: 'browser',
  });
  cacheFieldDisplayNames(data);
  return data;
}
