import { asError, type Row } from './part.js';

/** A failure's whole message goes to standard error, and its beginning into the table. */
const SHOWN = 120;

function cellText(cell: Row[number]): string {
  if (!(cell instanceof Error)) return String(cell);
  return `failed: ${cell.message.split('\n')[0].slice(0, SHOWN).replaceAll('|', '\\|')}`;
}

/** Prints a Markdown table, each row as it comes. Returns whether every row was measured. */
export async function printTable(rows: AsyncIterable<Row>): Promise<boolean> {
  let width = 0;
  let whole = true;
  function print(row: Row): void {
    const cells = Array.from({ length: Math.max(width, row.length) }, (_, i) => cellText(row[i] ?? ''));
    console.log(`| ${cells.join(' | ')} |`);
    if (width === 0) console.log(`|${'---|'.repeat(row.length)}`);
    width ||= row.length;
    for (const error of row.filter((cell) => cell instanceof Error)) {
      console.error(error.message);
      whole = false;
    }
  }
  try {
    for await (const row of rows) print(row);
  } catch (thrown) {
    print([asError(thrown)]);
  }
  return whole;
}
