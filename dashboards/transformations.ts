import type { DataTransformerConfig } from '@grafana/grafana-foundation-sdk/dashboard';

export const sortBy = (field: string): DataTransformerConfig => ({
  id: 'sortBy',
  options: { sort: [{ field, desc: false }] },
});

export const without = (...names: string[]): DataTransformerConfig => ({
  id: 'filterFieldsByName',
  options: { exclude: { names } },
});

export const asTime = (targetField: string): DataTransformerConfig => ({
  id: 'convertFieldType',
  options: { conversions: [{ targetField, destinationType: 'time' }] },
});

/** `outer` is for ordered numbers and times, and `outerTabular` for text. */
export const joinBy = (byField: string, mode: 'outer' | 'outerTabular'): DataTransformerConfig => ({
  id: 'joinByField',
  options: { byField, mode },
});

export const addedUp = (alias: string): DataTransformerConfig => ({
  id: 'calculateField',
  options: { mode: 'reduceRow', reduce: { reducer: 'sum' }, alias, replaceFields: true },
});

/** InfluxQL groups by tags only, and these keys are fields. */
export const sumsBy = (keys: string[], sums: string[]): DataTransformerConfig => ({
  id: 'groupBy',
  options: {
    fields: Object.fromEntries<object>([
      ...keys.map((key) => [key, { operation: 'groupby', aggregations: [] }] as const),
      ...sums.map((sum) => [sum, { operation: 'aggregate', aggregations: ['sum'] }] as const),
    ]),
  },
});
