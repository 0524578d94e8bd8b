import { InputError } from '#libs/errors';

/** A fault in one value, which need not spoil the rest of its record. */
export class FieldError extends InputError {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }

  /** It stands in for its value where a reject shows the record. */
  toJSON(): string {
    return this.message;
  }
}
