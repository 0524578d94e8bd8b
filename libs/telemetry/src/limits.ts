import { InputError, messageOf } from '#libs/errors';

export const MOST_PAYLOAD_BYTES = 8 * 1024 * 1024;
export const MOST_RECORDS_A_MESSAGE = 100_000;
const MOST_NESTING = 32;

const [QUOTE, BACKSLASH] = [0x22, 0x5c];

/** Checked before parsing, because whatever walks the result would run out of stack. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    // With this bit set, square brackets read as curly ones.
    const bracket = code | 0x20;
    if (inString) {
      if (code === BACKSLASH) index++;
      else if (code === QUOTE) inString = false;
    } else if (code === QUOTE) inString = true;
    else if (bracket === 0x7d) depth--;
    else if (bracket === 0x7b && ++depth > MOST_NESTING) return true;
  }
  return false;
}

export function parseJson(text: string): unknown {
  if (isTooDeep(text)) throw new InputError(`The payload is nested over ${MOST_NESTING} deep.`);
  try {
    return JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new InputError(`The payload is not JSON: ${messageOf(error)}`);
  }
}

const BARE_NAN = /(?<=[:,[]\s{0,8})-?(NaN|nan|Infinity)(?=\s{0,8}[,}\]])/g;

/** Python writes NaN and Infinity bare, which JSON does not allow. Both mean unknown. */
export function parseLooseJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return parseJson(text.replace(BARE_NAN, 'null'));
  }
}

export function checkBatch<Item>(items: Item[]): Item[] {
  if (items.length <= MOST_RECORDS_A_MESSAGE) return items;
  throw new InputError(
    `The payload has ${items.length} records, and the limit is ${MOST_RECORDS_A_MESSAGE}. Send it in parts.`,
  );
}
