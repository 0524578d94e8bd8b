import { InputError } from '#libs/errors';
import { parseQuantity, type Dimension } from '#libs/fleet';

/** A flag's value in SI units. An error names the flag. */
export function flagQuantity(flag: string, text: string, dimension: Dimension): number {
  try {
    return parseQuantity(text, dimension);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${flag}: ${error.message}`) : error;
  }
}
