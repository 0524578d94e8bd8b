// Reads `by`, `note` and `reason`. Logs use these names for many things, so none is ever an error.
import {
  carriesDuty,
  REMARK_FIELDS,
  REPLACEMENT_REASONS,
  subjectsOf,
  type RemarkField,
  type ReplacementReason,
  type TelemetryRecord,
} from '#libs/duty';
import { quote } from '#libs/errors';
import { isFiller } from './no-value.js';

export const LONGEST_REMARK = { by: 100, note: 500 };

const REASON_WORDS: Record<ReplacementReason, RegExp> = {
  crash: /^((after )?(an? )?(machine |axis )?(crash(ed)?|collision)|kollision)$/,
  worn: /^((worn|wear)([ -]?out)?|verschlei(ß|ss)(en)?|verschlissen)$/,
  precaution: /^(precaution(ary)?|preventi?ve|preventative|vorsorglich)$/,
  other: /^(other|sonstiges)$/,
};

export const isRemarkField = (name: string): name is RemarkField =>
  (REMARK_FIELDS as readonly string[]).includes(name);

/** Without control characters other than a line break. A badge number serves as a name. */
function textOf(raw: unknown): string {
  if (typeof raw !== 'string' && !Number.isFinite(raw)) return '';
  const text = String(raw)
    .replace(/\r\n?/g, '\n')
    .replace(/(?!\n)\p{Cc}/gu, ' ')
    .replace(/\p{Cs}/gu, '\ufffd')
    .trim();
  return isFiller(text) ? '' : text;
}

/** Adds the remarks of `fields` to their record, and tells of what is not kept as it came. */
export function readRemarks(
  fields: Record<string, unknown>,
  record: TelemetryRecord,
  ignore?: (field: string) => void,
  warn?: (warning: string) => void,
): void {
  const subjects = subjectsOf(record);
  // On a sample it would be kept for good, long after the sample.
  const isEntry = subjects.some((subject) => subject !== 'drag' || !carriesDuty(record));
  const isAlone = Object.keys(record).length === 1 && fields.ts != null;
  const texts = { by: '', note: '', reason: '' };
  for (const field of REMARK_FIELDS) {
    if (isEntry || isAlone) texts[field] = textOf(fields[field]);
    const raw = fields[field] ?? '';
    if (!texts[field] && !(typeof raw === 'string' && textOf(raw) === '')) ignore?.(field);
  }
  const word = texts.reason.toLowerCase().replace(/[.!]$/, '');
  const reason = REPLACEMENT_REASONS.find((known) => REASON_WORDS[known].test(word));
  if (reason && (record.event === 'replaced' || isAlone)) record.reason = reason;
  else if (word) {
    texts.note = [texts.reason, texts.note].filter(Boolean).join('; ');
    if (record.event === 'replaced') {
      warn?.(
        `reason ${quote(texts.reason)} is not one of ${REPLACEMENT_REASONS.join(', ')}, so it is kept as a note.`,
      );
    }
  }
  for (const field of ['by', 'note'] as const) {
    const longest = LONGEST_REMARK[field];
    let text = texts[field];
    if (text.length > longest) {
      text = `${text.slice(0, longest - 1).replace(/\p{Cs}$/u, '')}…`;
      warn?.(`${field} is cut to ${longest} characters.`);
    }
    if (text) record[field] = text;
  }
}
