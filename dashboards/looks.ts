import {
  FieldColorModeId,
  MappingType,
  SpecialValueMatch,
  ThresholdsMode,
  type ValueMapping,
  type ValueMappingResult,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { uidOf } from './board.js';

/** Field options by their ids, such as `unit` or `custom.width`. */
export type Look = Record<string, unknown>;

/** Dark enough for white text. */
export const [GREY, AMBER] = ['#5d6575', '#b85c00'];

const properties = (look: Look) => Object.entries(look).map(([id, value]) => ({ id, value }));

export const styled = (name: string, look: Look) => ({
  matcher: { id: 'byName', options: name },
  properties: properties(look),
});

export const styledAll = (look: Look) => ({
  matcher: { id: 'byRegexp', options: '/.*/' },
  properties: properties(look),
});

export const fixed = (fixedColor: string) => ({ mode: FieldColorModeId.Fixed, fixedColor });

/** One colour below `value`, and another from there on. */
export const turning = (below: string, value: number, color: string) => ({
  color: { mode: FieldColorModeId.Thresholds },
  thresholds: {
    mode: ThresholdsMode.Absolute,
    steps: [
      { value: null, color: below },
      { value, color },
    ],
  },
});

export const shownAs = (options: Record<string, ValueMappingResult>): ValueMapping => ({
  type: MappingType.ValueToText,
  options,
});

export const whenMissing = (result: ValueMappingResult): ValueMapping => ({
  type: MappingType.SpecialValue,
  options: { match: SpecialValueMatch.NullAndNan, result },
});

/** The store writes -1 for no value, and for no date a number that sorts last. */
const none = shownAs({ '-1': { text: '–' } });
const never = (text: string): ValueMapping => ({
  type: MappingType.RangeToText,
  options: { from: 1e15, to: null, result: { text } },
});

export const DAY = 'time:D MMM YYYY';

/** Any label that is not named here is grey. */
export const STATUS: Look = {
  color: fixed(GREY),
  mappings: [
    shownAs({
      Replace: { color: 'dark-red' },
      'Measure, then replace': { color: 'dark-red' },
      'Set aside, replace': { color: 'dark-red' },
      Plan: { color: AMBER },
      'Measure, then plan': { color: AMBER },
      'Set aside, plan': { color: AMBER },
      OK: { color: 'dark-green' },
      'OK, but silent': { color: 'dark-green' },
    }),
  ],
};

export const DAYS_LEFT: Look = { unit: 'suffix:d', decimals: 0, mappings: [never('–')] };
export const HOURS_LEFT: Look = { unit: 'locale', decimals: 0, mappings: [never('–')] };

export const DATE: Look = {
  unit: DAY,
  mappings: [shownAs({ 0: { text: 'Now' }, 1: { text: 'Overdue' } }), never('No date')],
};

export const ORDER_BY: Look = {
  unit: DAY,
  mappings: [shownAs({ '-1': { text: 'Measure first' } }), never('No date')],
};

export const MILLIMETRES: Look = { unit: 'suffix:mm', decimals: 3, mappings: [none] };

/** Never green: how far a part has worn says nothing of the evidence. */
export const WEAR_GAUGE: Look = {
  unit: 'percentunit',
  decimals: 0,
  min: 0,
  max: 1,
  mappings: [none],
  ...turning('blue', 1, 'red'),
  'custom.cellOptions': { type: 'gauge', mode: 'basic', valueDisplayMode: 'text' },
};

export const STATUS_CELL: Look = {
  ...STATUS,
  'custom.cellOptions': { type: 'color-background', mode: 'basic' },
};

export const AXIS_CELL: Look = {
  links: [
    { title: 'Open the axis', url: `/d/${uidOf('axis')}?var-axis=\${__value.raw:percentencode}` },
  ],
};

export const WRAPPED: Look = { 'custom.wrapText': true };
