const SPELLINGS = [
  // Agents, home automation, and the languages that exports are written in.
  /unavailable|unknown|null|none|nil|undefined|missing|offline|\\n|\?+/,
  /-?nan|-?1[.,]#(qnan|ind)\d*/,
  // OPC's qualities, and the states that historians write in place of a number.
  /(bad|uncertain)[\w /-]*|no (data|value|sample|result)|not (available|connect(ed)?)/,
  /i\/o timeout|comm fail|scan off|shutdown|intf shut|pt created|calc failed|configure/,
  /arc off-line|out of serv(ice)?/,
];
const NO_VALUE = new RegExp(
  `^[(<]?(${SPELLINGS.map(({ source }) => source).join('|')})[)>]?$`,
  'i',
);
const FILLER = /^([-–—]+|#?n\/a|#nv|<?na>?|n\.a\.)$/i;
const LONGEST = 60;

/** What people and spreadsheets put in a cell that they have nothing for. */
export const isFiller = (text: string): boolean => FILLER.test(text);

/** Whether a sender says, in one of its many ways, that it does not know a value. */
export function isNoValue(raw: unknown): boolean {
  if (typeof raw !== 'string') return raw === null || Number.isNaN(raw);
  return raw.length < LONGEST && (NO_VALUE.test(raw.trim()) || isFiller(raw.trim()));
}
