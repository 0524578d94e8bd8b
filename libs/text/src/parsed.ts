/** A stored JSON document, or undefined if it is damaged. */
export function parsed<Value>(text: string): Value | undefined {
  try {
    return (JSON.parse(text) as Value | null) ?? undefined;
  } catch {
    return undefined;
  }
}
