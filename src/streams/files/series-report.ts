import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import type { Conversion } from './conversion.js';
import type { Gap } from './gaps.js';
import type { FilesRead } from './read-files.js';
import { type Example, mostTelling } from './readings.js';
import type { Notice } from './tables/entry.js';

/** How a series was read, for `check`. */
export interface SeriesReport {
  readonly files: readonly string[];
  readonly layouts: readonly string[];
  readonly encodings: readonly string[];
  readonly stepMinutes: readonly number[];
  /** The zones that its stamps were read in, in words. */
  readonly zones: readonly string[];
  readonly stamps: string;
  /** Each unit that the files or the series state, and what was made of it. */
  readonly units: readonly Conversion[];
  /** From `scale` or `peakMw`, and `factor`. */
  readonly factor: number;
  readonly blankCells: number;
  readonly offGridStamps: number;
  readonly samplesFromOffGridStamps: number;
  readonly overlappingSamples: number;
  /** Members and sheets without the series, and as `file:line` other tables with dates. */
  readonly passedOver: readonly string[];
  /** What the files say that a key or plainer evidence overruled. */
  readonly unused: readonly string[];
}

function distinct<Value>(all: readonly Value[]): Value[] {
  return [...new Set(all)];
}

export function distinctUnits(tables: FilesRead['tables']): Conversion[] {
  return [...new Map(tables.flatMap(({ units }) => units).map((own) => [own.unit, own])).values()];
}

/** The first notice of each kind that is settled, with a count of the others. */
function unusedIn(tables: FilesRead['tables']): string[] {
  const settled = tables.flatMap(({ notices }) => notices.filter(({ isSettled }) => isSettled));
  return distinct(settled.map(({ kind }) => kind)).map((kind) => {
    const [first, ...rest] = distinct(settled.filter((own) => own.kind === kind).map(({ text }) => text));
    return rest.length > 0 ? `${first}, and ${rest.length} more like it` : first;
  });
}

export function doubtsOf(tables: FilesRead['tables']): (Gap & Notice)[] {
  return tables.flatMap(({ notices, span: [from, to] }) =>
    notices.filter(({ isSettled }) => !isSettled).map((notice) => ({ ...notice, from, to })),
  );
}

/** Those of the table that lies nearest to a time. Of tables that overlap there, the later counts. */
export function examplesOf(tables: FilesRead['tables'], near: number, factor: number): Example[] {
  const all = tables.filter(({ examples }) => examples.length > 0).reverse();
  const nearest =
    all[
      mostTelling(
        all.map(({ examples }) => examples[0]),
        near,
      )
    ];
  return (nearest?.examples ?? []).map((example) => ({ ...example, value: example.value * factor }));
}

export function describe(
  files: readonly string[],
  { tables, otherParts }: FilesRead,
): Omit<SeriesReport, 'factor' | 'samplesFromOffGridStamps' | 'overlappingSamples'> {
  return {
    files,
    layouts: distinct(tables.map(({ layout }) => layout)),
    encodings: distinct(tables.map(({ encoding }) => encoding)),
    stepMinutes: distinct(tables.map(({ step }) => step / MINUTE)),
    zones: distinct(tables.map(({ zone }) => zone)),
    stamps: distinct(tables.map(({ stamps }) => stamps)).join(' and '),
    units: distinctUnits(tables),
    blankCells: total(tables.map(({ blanks }) => blanks)),
    offGridStamps: total(tables.map(({ readings }) => readings.filter(({ from, to }) => from === to).length)),
    unused: unusedIn(tables),
    passedOver: [
      ...otherParts,
      ...tables.flatMap(({ file, passedOver = [] }) => passedOver.map((line) => `${file}:${line}`)),
    ],
  };
}
