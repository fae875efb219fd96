// Finds the units that a table states for a series, and those that it only mentions.
import { basename } from 'node:path';
import { type SeriesKind, suits, type Unit, unitNamed } from '../../../support/units.js';
import type { Extract } from '../tables/entry.js';

export interface StatedUnit {
  readonly unit: Unit;
  /** In words, for `check`. */
  readonly source: string;
  /** It stands in a title, which may be about other columns. */
  readonly isLoose?: boolean;
}

/** No header or remark that states a unit is longer. */
const LONGEST = 300;
/** Outside brackets, these are as likely to be part of a name. */
export const MAY_BE_A_NAME = /^(w|wh|af|taf|maw|kwt)$/i;
const SAYS_ALL =
  /(?<!\p{L})(all|alle|values|figures|data|units?|enhet|einheit|unité|werte|verdier|valeurs)(?!\p{L})/iu;
/** What follows an amount, as in `kWh/15 min`, where the stamps tell its interval anyway. */
const PER_INTERVAL =
  /\s*(\/|per |pro )\s*(\d+ ?min\w*|interval|period|¼ ?h|1\/4 ?h|quarter[ -]hour|half[ -]hour)$/i;

function inBrackets(text: string): Unit | undefined {
  for (const [, inner] of text.matchAll(/[([{]([^()[\]{}]*)[)\]}]/g)) {
    const unit = inner
      .split(/[,;]/)
      .map((part) => unitNamed(part.trim().replace(/^in /i, '').replace(PER_INTERVAL, '')))
      .find(Boolean);
    if (unit) return unit;
  }
  return undefined;
}

/** The unit in which a text ends, and what stands before it. In `Solar 50 kW` that is a size, and no unit. */
function atEnd(text: string, kind: SeriesKind): [Unit, string] | undefined {
  const words = text
    .replace(/\s*\([^()]*\)$|[.:;]$/, '')
    .replace(PER_INTERVAL, '')
    .replace(/(\p{Ll}{2})([KMG][Ww]h?|M3s)$/u, '$1 $2');
  for (const { index } of words.matchAll(/(?<=^|[\s_,:=]|\s\/|\p{L}{4}\/)\S/gu)) {
    const [before, rest] = [words.slice(0, index), words.slice(index)];
    const unit = unitNamed(rest);
    if (unit && suits(kind, unit))
      return /(^|\s)[\d.,]+\s$/.test(before) || MAY_BE_A_NAME.test(rest) ? undefined : [unit, before];
  }
  return undefined;
}

/** A remark states the unit if it is about the series, or says so of all. Those about the series exclude the others. */
function inNotes(notes: readonly string[], name: string, kind: SeriesKind, place: string): StatedUnit[] {
  const wordsOf = (text: string): string[] =>
    text
      .toLowerCase()
      .split(/[^\p{L}\d]+/u)
      .filter(Boolean);
  const own = wordsOf(name);
  const found = notes
    .filter(({ length }) => length <= LONGEST)
    .flatMap((note) => {
      const [last, before = ''] = atEnd(note, kind) ?? [];
      const bracketed = /\]$|\)$/.test(note)
        ? inBrackets(note.slice(Math.max(note.lastIndexOf('('), note.lastIndexOf('['))))
        : undefined;
      const unit =
        bracketed ?? last ?? unitNamed(/^\W*(?:units?|enhet|einheit|unité)\W+(.*)$/i.exec(note)?.[1] ?? '');
      if (!unit || !suits(kind, unit)) return [];
      const words = wordsOf(note);
      const about = own.every((word) => words.includes(word));
      const general = bracketed || !last || /(^|\W)(in|i|en|units?|enhet|einheit|unité)\W+$/i.test(before);
      return about || general ? [{ unit, about, isLoose: !SAYS_ALL.test(note) }] : [];
    });
  return (found.some(({ about }) => about) ? found.filter(({ about }) => about) : found).map(
    ({ unit, isLoose }) => ({ unit, isLoose, source: `a line ${place} the table` }),
  );
}

/** The nearest first. One in brackets or in a row of units is given even if it does not suit the kind, so that this can be said. */
export function statedUnits(
  { labels, unitCells = [], notes, footnotes }: Extract,
  name: string,
  kind: SeriesKind,
): StatedUnit[] {
  const inLabels = [...labels, ...unitCells].flatMap((whole, i) => {
    const label = whole.slice(0, LONGEST);
    const unit =
      inBrackets(label) ?? (i >= labels.length ? unitNamed(label) : undefined) ?? atEnd(label, kind)?.[0];
    return unit
      ? [{ unit, source: `"${label.replace(/\s+/g, ' ')}"`, isLoose: i > 0 && i < labels.length }]
      : [];
  });
  // A line below the table may head its totals, so it counts only where it speaks of all the values.
  const below = inNotes(footnotes, name, kind, 'below').filter(({ isLoose }) => !isLoose);
  return [...inLabels, ...inNotes(notes, name, kind, 'above'), ...below];
}

/** The units of that kind anywhere in a text. One after a number is a size, as in `a 50 kW plant`. */
function unitsIn(text: string, kind: SeriesKind): Unit[] {
  const words = text
    .slice(0, 10 * LONGEST)
    .split(/[\s_,;:=()[\]{}"']+|\.(?!\d)|(?<=\p{L}{2})-(?=[kmg]wh?\b)/iu)
    .filter(Boolean);
  const found: Unit[] = [];
  for (let i = 0; i < words.length; i++) {
    const spelt = (count: number): string => words.slice(i, i + count).join(' ');
    const count = [4, 3, 2, 1].find((own) => unitNamed(spelt(own)));
    if (count === undefined) continue;
    const unit = unitNamed(spelt(count)) as Unit;
    if (suits(kind, unit) && !MAY_BE_A_NAME.test(spelt(count)) && !/^[\d.]+$/.test(words[i - 1] ?? ''))
      found.push(unit);
    i += count - 1;
  }
  return found;
}

/** Units that the file names without plainly saying that the series is in them. */
export function mentionedUnits(
  file: string,
  { notes, footnotes, fields }: Extract,
  kind: SeriesKind,
): StatedUnit[] {
  // A field that is a unit and nothing else has been weighed as a column of units.
  const texts = [
    ...notes,
    ...footnotes,
    ...fields.map(({ text }) => text).filter((text) => !unitNamed(text)),
  ];
  return [
    ...texts.flatMap((text) =>
      unitsIn(text, kind).map((unit) => ({ unit, source: `"${text.slice(0, 100)}"` })),
    ),
    ...unitsIn(basename(file), kind).map((unit) => ({ unit, source: 'its name' })),
  ];
}
