import type { FilesRead } from './read-files.js';
import type { Reading, TableReadings } from './readings.js';

function byInterval(tables: readonly TableReadings[]): Map<string, number> {
  return new Map(tables.flatMap(({ readings }) => readings.map((own) => [keyOf(own), own.value] as const)));
}

function keyOf({ from, to, spare }: Reading): string {
  return `${from} ${to} ${spare ?? false}`;
}

/** Reads one column, or the sum of several. An interval that any of them lacks is a gap. */
export function sumOfColumns(
  column: string | readonly string[],
  read: (column: string) => FilesRead,
): FilesRead {
  return [column]
    .flat()
    .map(read)
    .reduce((sum, more) => {
      let everywhere: Map<string, number> | undefined;
      const tables = sum.tables.map((table): TableReadings => {
        // Files may overlap, so a table's own columns go together. Others stand on another sheet.
        const beside = more.tables.filter(({ file }) => file === table.file);
        if (beside.length === 0) everywhere ??= byInterval(more.tables);
        const [values, [other]] =
          beside.length > 0 ? [byInterval(beside), beside] : [everywhere, more.tables];
        const readings = table.readings.flatMap((own) => {
          const value = values?.get(keyOf(own));
          return value === undefined ? [] : { ...own, value: own.value + value };
        });
        return {
          ...table,
          layout: `${table.layout} + ${other?.layout}`,
          notices: [...table.notices, ...(other?.notices ?? [])],
          examples: [...table.examples, ...(other?.examples ?? [])],
          units: [...table.units, ...(other?.units ?? [])],
          blanks: table.blanks + table.readings.length - readings.length,
          readings,
        };
      });
      const otherParts = sum.otherParts.filter((part) => more.otherParts.includes(part));
      return { tables, otherParts, partial: sum.partial || more.partial };
    });
}
