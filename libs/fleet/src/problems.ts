import { InputError } from '#libs/errors';

/** Gathers what is wrong with a file, so that one run shows all of it. */
export class Problems {
  // Keyed by text: a slip in an anchor or a default is one problem, however many axes inherit it.
  private readonly errors = new Map<string, number>();
  private readonly doubts = new Map<string, number>();

  constructor(private readonly fileName: string) {}

  refuse(line: number, key: string, message: string): void {
    this.errors.set(this.describe(line, key, message), line);
  }

  warn(line: number, key: string, message: string): void {
    this.doubts.set(this.describe(line, key, message), line);
  }

  get hasAny(): boolean {
    return this.errors.size > 0;
  }

  get warnings(): string[] {
    return inFileOrder(this.doubts);
  }

  throwIfAny(): void {
    if (this.errors.size > 0) throw new InputError(inFileOrder(this.errors).join('\n'));
  }

  private describe(line: number, key: string, message: string): string {
    // Quoted input must neither break the line nor reach a terminal as an escape sequence.
    return `${this.fileName}:${line}: ${key}: ${message}`.replace(
      /\p{Cc}/gu,
      (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
  }
}

function inFileOrder(lines: Map<string, number>): string[] {
  return [...lines].sort(([, a], [, b]) => a - b).map(([text]) => text);
}
