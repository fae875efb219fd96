// JSON that gives back every number as it was. JSON.stringify alone turns an infinity into null.

const MARK = '$number';

export function stringifyExact(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'number' && !Number.isFinite(item) ? { [MARK]: String(item) } : item,
  );
}

export function parseExact(text: string): unknown {
  return JSON.parse(text, (_, item: unknown) => {
    const marked = typeof item === 'object' && item !== null && (item as Record<string, unknown>)[MARK];
    return typeof marked === 'string' ? Number(marked) : item;
  });
}
