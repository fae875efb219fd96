import { Document, isMap, isSeq, type YAMLSeq } from 'yaml';
import type { Assumption } from './assumptions.js';
import type { Unused } from './elements.js';
import { assumedLines, notUsedLines } from './listing.js';
import type { SystemEntry } from './system.js';

/** The system as YAML, with each assumption as a comment above what it concerns. */
export function systemText(
  source: string,
  system: SystemEntry,
  assumptions: readonly Assumption[],
  unused: readonly Unused[],
): string {
  const comment = (lines: readonly string[]): string => lines.map((line) => ` ${line}`).join('\n');
  const document = new Document(system, { aliasDuplicateObjects: false });
  document.commentBefore = comment([
    `Imported from ${source}, a JulES data set. The terms of that file apply to this one.`,
    ...assumedLines(assumptions),
    ...notUsedLines(unused),
  ]);
  for (const [m, node] of (document.get('hydro') as YAMLSeq).items.entries()) {
    if (!isMap(node)) continue;
    node.commentBefore = comment(assumedLines(assumptions, system.hydro[m].id));
    node.spaceBefore = m > 0;
    const segments = node.get('segments');
    for (const segment of isSeq(segments) ? segments.items : []) if (isMap(segment)) segment.flow = true;
  }
  return document.toString();
}
