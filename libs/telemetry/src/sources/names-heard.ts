import { quote } from '#libs/errors';
import { suggestion, type Source } from '#libs/fleet';

const MOST_NAMES_KEPT = 2000;
const MOST_LISTED = 40;
const MOST_REPORTED = 10;

/** Holds the names that a source's mapping expects against those that its sender uses. */
export class NamesHeard {
  private readonly awaited: Set<string>;
  private readonly names = new Set<string>();
  private passedWhere = false;
  private stoppedByWhere = false;

  constructor(private readonly source: Source) {
    const { signals } = source;
    const flags = signals.flatMap(({ quality }) => (quality?.includes('{') ? [] : (quality ?? [])));
    this.awaited = new Set([...signals.map(({ from }) => from), ...flags]);
  }

  /** `as` is the mapping's own spelling, where that has labels. */
  hear(name: string, as = name): void {
    if (this.awaited.size === 0) return;
    this.awaited.delete(as);
    if (this.names.size < MOST_NAMES_KEPT) this.names.add(name.slice(0, 100));
  }

  noteWhere(passed: boolean): void {
    if (passed) this.passedWhere = true;
    else this.stoppedByWhere = true;
  }

  /** A sentence for each expected name that has not come. None before anything has. */
  missing(): string[] {
    const of = `source ${quote(this.source.name)}`;
    if (this.stoppedByWhere && !this.passedWhere) {
      const labels = this.source.where.map(([label, value]) => `${label} ${quote(value)}`);
      return [`Nothing has ${labels.join(' and ')}, which the "where" of ${of} asks for.`];
    }
    if (this.names.size === 0 || this.awaited.size === 0) return [];
    const names = [...this.names];
    const sentences = [...this.awaited].slice(0, MOST_REPORTED).map((name) => {
      const near = suggestion(name, names);
      return `${quote(name)} of ${of} never occurs.${near.startsWith('Did') ? ` ${near}` : ''}`;
    });
    const more = (count: number) => (count > 0 ? ` and ${count} more` : '');
    const unreported = this.awaited.size - MOST_REPORTED;
    if (unreported > 0) sentences.push(`Nor do ${unreported} more of its names.`);
    const listed = names.slice(0, MOST_LISTED).join(', ') + more(names.length - MOST_LISTED);
    return [...sentences, `The names that occur for ${of} are ${listed}.`];
  }
}
