import { InputError, messageOf, quote } from '#libs/errors';
import type { WhatIf } from '#libs/prognosis';
import { parseQuantity } from './quantity.js';

const HOURS_A_WEEK = 168;

function figure(name: string, text: string | undefined, most: number): number | undefined {
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number(text) <= most) return Number(text);
  throw new InputError(`${name} ${quote(text)} must be a number above 0 and up to ${most}.`);
}

function force(text: string | undefined): number | undefined {
  try {
    return text === undefined ? undefined : parseQuantity(text, 'force');
  } catch (error) {
    throw new InputError(`load: ${messageOf(error)}`);
  }
}

export function parseWhatIf(text: { load?: string; rpm?: string; hoursPerWeek?: string }): WhatIf {
  return {
    loadN: force(text.load),
    rpm: figure('rpm', text.rpm, 30_000),
    hoursPerWeek: figure('hours per week', text.hoursPerWeek, HOURS_A_WEEK),
  };
}
