// What was assumed and what was not used, as lines for the terminal and for comments.
import { type Assumption, NO_DIFFERENCE, type Unused } from './common/assumptions.js';

/** For each kind and reason, a line that says them, and below it the elements' names, four to a line. */
function unusedLines(unused: readonly Unused[], shown: number): string[] {
  const groups = new Map<string, Set<string>>();
  for (const { element, type, key, reason } of unused) {
    // Of these, the keys alone are worth a look.
    const brief = reason === NO_DIFFERENCE && key !== undefined;
    const heading = brief
      ? `${type}, keys that make no difference here:`
      : `${type}${key === undefined ? '' : `, key ${key}`}: ${reason}`;
    groups.set(heading, (groups.get(heading) ?? new Set<string>()).add(brief ? key : element));
  }
  return [...groups].flatMap(([heading, listed]) => [
    heading,
    ...[...listed]
      .slice(0, shown)
      .flatMap((_, i, names) => (i % 4 === 0 ? [`  ${names.slice(i, i + 4).join(', ')}`] : [])),
    ...(listed.size > shown ? [`  and ${listed.size - shown} more`] : []),
  ]);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
}

export function assumedLines(assumptions: readonly Assumption[], module?: string): string[] {
  const own = assumptions.filter((assumption) => assumption.module === module);
  return section(
    `Assumed for ${module ?? 'the whole system'}:`,
    own.map(({ key, value, reason }) => `${key} = ${value}: ${reason}`),
  );
}

export function notUsedLines(unused: readonly Unused[], shown = Infinity): string[] {
  return section('Not used:', unusedLines(unused, shown));
}
