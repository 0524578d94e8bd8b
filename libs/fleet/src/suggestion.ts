import { distance as editDistance } from 'fastest-levenshtein';

const LISTED_AT_MOST = 30;

function closest(word: string, known: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(typed.length / 4)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - typed.length) >= bestDistance) continue;
    const distance = editDistance(typed, name.toLowerCase());
    if (distance < bestDistance && distance < name.length) [best, bestDistance] = [name, distance];
  }
  // A unit tacked on, as in diameter_mm, or half a name, as in fixity.
  return best ?? known.find((name) => typed.startsWith(`${name}_`) || name.endsWith(`_${typed}`));
}

/** A sentence that leads from a word that is not known to those that are. */
export function suggestion(word: string, known: readonly string[]): string {
  const near = closest(word, known);
  if (near !== undefined) return `Did you mean "${near}"?`;
  const more = known.length > LISTED_AT_MOST ? ` and ${known.length - LISTED_AT_MOST} more` : '';
  return `Use one of: ${known.slice(0, LISTED_AT_MOST).join(', ')}${more}.`;
}
