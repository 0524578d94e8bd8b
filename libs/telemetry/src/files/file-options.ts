export type DateOrder = 'dmy' | 'mdy' | 'ymd';
export type DecimalMark = 'point' | 'comma';

/** What a file may not say about itself. Each is a flag of the same name. */
export interface FileHints {
  /** The axis of a file that has no axis column. */
  axis?: string;
  /** The sources that map the file's names. Each reads the whole file. */
  source?: string | readonly string[];
  start?: string;
  period?: string;
  sheet?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  encoding?: string;
  sameTime?: 'spread' | 'merge';
}

/** Tells the user something about a line, or with null about the whole file. */
export type Tell = (line: number | null, message: string) => void;

export interface FileOptions extends FileHints {
  now: number;
  notice(message: string): void;
}
