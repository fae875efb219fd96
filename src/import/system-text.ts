// An import's files as YAML.
import { Document, isMap, isScalar, isSeq, visit } from 'yaml';
import type { Imported } from './common/imported.js';
import { assumedLines, notUsedLines } from './listing.js';

/** A list that is too long for a line would get one for each number. */
const WIDTH = { lineWidth: 0 };

function comment(lines: readonly string[]): string {
  return lines.map((line) => ` ${line}`).join('\n');
}

/** Lists of numbers, and small entries below a unit's own keys, stand on one line. */
function laidOut(value: object): Document {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
    Map(_, node, path) {
      node.flow =
        path.length > 4 && node.items.length <= 5 && node.items.every((item) => isScalar(item.value));
    },
  });
  return document;
}

/** With each assumption as a comment above what it concerns. */
export function systemText(source: string, { system, format, assumptions, unused }: Imported): string {
  const document = laidOut(system);
  document.commentBefore = comment([
    `Imported from ${source}, a ${format} data set. The terms of that file apply to this one.`,
    ...assumedLines(assumptions),
    ...notUsedLines(unused),
  ]);
  const modules = document.get('hydro');
  for (const [m, node] of (isSeq(modules) ? modules.items : []).entries()) {
    if (!isMap(node)) continue;
    node.commentBefore = comment(assumedLines(assumptions, String(node.get('id'))));
    node.spaceBefore = m > 0;
  }
  return document.toString(WIDTH);
}

export function scenarioText(system: string, { name, scenario }: Imported): string {
  const document = laidOut({ version: 1, name, system, ...scenario });
  document.commentBefore = comment([`${system} lists what was assumed.`]);
  return document.toString(WIDTH);
}
