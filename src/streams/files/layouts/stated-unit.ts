// Finds the unit that a table states for a series, in its header or in the lines above that.
import { type SeriesKind, suits, type Unit, unitNamed } from '../../../support/units.js';
import type { Extract } from '../tables/entry.js';

export interface StatedUnit {
  readonly unit: Unit;
  /** In words, for `check`. */
  readonly source: string;
}

/** No header or remark that states a unit is longer. */
const LONGEST = 300;
/** Outside brackets, these are as likely to be part of a name. */
const WEAK = /^(w|wh|af|taf|maw|kwt)$/i;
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
      return /(^|\s)[\d.,]+\s$/.test(before) || WEAK.test(rest) ? undefined : [unit, before];
  }
  return undefined;
}

/** A remark states the unit if it is about the series, or plainly says so of all. */
function inNotes(notes: readonly string[], name: string, kind: SeriesKind): Unit | undefined {
  const wordsOf = (text: string): string[] =>
    text
      .toLowerCase()
      .split(/[^\p{L}\d]+/u)
      .filter(Boolean);
  const own = wordsOf(name);
  const found = notes.flatMap((note) => {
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
    return about || general ? [{ unit, about }] : [];
  });
  const telling = found.some(({ about }) => about) ? found.filter(({ about }) => about) : found;
  return new Set(telling.map(({ unit }) => unit.name)).size === 1 ? telling[0].unit : undefined;
}

/** One in brackets or in a row of units is given even if it does not suit the kind, so that this can be said. */
export function statedUnit(
  { labels, unitCells = [], notes }: Extract,
  name: string,
  kind: SeriesKind,
): StatedUnit | undefined {
  for (const label of [...labels, ...unitCells].map((text) => text.slice(0, LONGEST))) {
    const unit =
      inBrackets(label) ??
      (unitCells.includes(label) ? unitNamed(label) : undefined) ??
      atEnd(label, kind)?.[0];
    if (unit) return { unit, source: `"${label.replace(/\s+/g, ' ')}"` };
  }
  const unit = inNotes(
    notes.filter(({ length }) => length <= LONGEST),
    name,
    kind,
  );
  return unit && { unit, source: 'a line above the table' };
}
