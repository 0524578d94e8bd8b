import type { Fleet } from '#libs/fleet';
import type { SourceMapper } from '../sources/source-mapper.js';
import type { FileOptions, Tell } from './file-options.js';
import type { HeadedTable, RowSorter } from './header.js';
import type { Conventions } from './survey.js';

/** What is decided about a table before its rows are turned into records. */
export interface Reading {
  headed: HeadedTable;
  sorter: RowSorter;
  conventions: Conventions;
  fleet: Fleet;
  options: FileOptions;
  mapper?: SourceMapper;
  timezone: string;
  tell: Tell;
}
