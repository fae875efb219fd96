// Many series or files with one fault give one warning.

export interface DataWarning {
  readonly kind: string;
  /** Such as `load.north`. */
  readonly series: string;
  readonly text: string;
}

/** The names listed beside the first. */
const SHOWN = 5;

/** For each kind, the first warning in full, and a count of the others with the series that they are about. */
export function folded(warnings: readonly DataWarning[]): string[] {
  const byKind = new Map<string, Map<string, DataWarning>>();
  for (const warning of warnings)
    byKind.set(warning.kind, (byKind.get(warning.kind) ?? new Map()).set(warning.text, warning));
  return [...byKind.values()].map((own) => {
    const [first, ...rest] = own.values();
    if (rest.length === 0) return first.text;
    const series = [...new Set(rest.map((warning) => warning.series))];
    const more = series.length > SHOWN ? ` and ${series.length - SHOWN} more series` : '';
    const count = rest.length === 1 ? 'is 1 more warning' : `are ${rest.length} more warnings`;
    return `${first.text} There ${count} of this kind, for ${series.slice(0, SHOWN).join(', ')}${more}; check --json lists all.`;
  });
}
