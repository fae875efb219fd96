// Where two versions of plain data differ, key by key.

export interface Difference {
  /** The keys that lead to it. An item of a list goes by its id. */
  readonly path: readonly string[];
  /** As JSON, or `absent`. */
  readonly was: string;
  readonly is: string;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function hasIds(value: unknown): value is { readonly id: string }[] {
  return Array.isArray(value) && value.every((item) => typeof item?.id === 'string');
}

function shown(value: unknown): string {
  return JSON.stringify(value) ?? 'absent';
}

/** A list that is absent is taken as empty, since a checkpoint may be older than the list. */
export function* differences(
  old: unknown,
  now: unknown,
  path: readonly string[] = [],
): Generator<Difference> {
  const [oldList, newList] = [old ?? [], now ?? []];
  if (isRecord(old) && isRecord(now)) {
    for (const key of new Set([...Object.keys(old), ...Object.keys(now)]))
      yield* differences(old[key], now[key], [...path, key]);
  } else if (hasIds(oldList) && hasIds(newList)) {
    const [was, is] = [oldList, newList].map((list) => shown(list.map(({ id }) => id)));
    if (was !== is) yield { path, was, is };
    else for (const [i, item] of newList.entries()) yield* differences(oldList[i], item, [...path, item.id]);
  } else if (shown(old) !== shown(now)) {
    yield { path, was: shown(old), is: shown(now) };
  }
}
