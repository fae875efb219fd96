// The day of a table whose rows have no date: from its corner, its titles or the file's name.
import { basename } from 'node:path';
import { DateTime } from 'luxon';
import type { Notice, Selection } from '../tables/entry.js';
import { type Cure, refusal } from '../tables/refusal.js';
import type { Row, Table } from '../tables/table.js';
import { midnightOf } from '../times/date-order.js';
import { type DateInText, datesWithin, parseStamp } from '../times/stamp.js';
import { SAYS_ISSUED } from './names.js';

export interface TableDay {
  readonly date: string;
  readonly notices: readonly Notice[];
}

interface Candidate {
  readonly date: string;
  /** How plainly the text says that this is the day of the values. The highest counts. */
  readonly weight: number;
}

const [ISSUED, RANGE, PLAIN, DELIVERY] = [0, 1, 2, 3];
const ORDINALS = ['first', 'second', 'third'];
const SAYS_DELIVERY = /deliver|entrega|liefer|livraison|lever|trading|operating|market da|\bfor\W*$/i;
/** What stands between the two dates of a range. */
const UNTIL = /^\W*(T?0?0:00(:00)?)?\s*([-–—]|\W*(to|til|till|bis|au|until)\W*)\s*$/i;

/** The midnights that a date may mean, since it may leave the order of day and month open. */
function midnightsOf(date: string): number[] {
  const stamp = parseStamp(date);
  return stamp ? [midnightOf(stamp, 'dmy'), midnightOf(stamp, 'mdy')].filter(Number.isFinite) : [];
}

function mayBeSame(one: string, other: string): boolean {
  const [first, second] = [one, other].map(parseStamp);
  // Two dates that both leave the order open are written in the same one.
  if (first?.open && second?.open)
    return (['dmy', 'mdy'] as const).some((order) => midnightOf(first, order) === midnightOf(second, order));
  return midnightsOf(one).some((midnight) => midnightsOf(other).includes(midnight));
}

function candidatesIn(text: string, usual: number): Candidate[] {
  const dates = datesWithin(text).filter(({ date }) => midnightsOf(date).length > 0);
  const weightOf = ({ before, after }: DateInText, i: number): number => {
    const label = before.slice(-40).replace(/^.*;(?=.*[^;\s])|^.*;.*;.*/, '');
    if (i > 0 && UNTIL.test(before)) return ISSUED;
    if (i + 1 < dates.length && UNTIL.test(after)) return RANGE;
    if (SAYS_ISSUED.test(label)) return ISSUED;
    if (SAYS_DELIVERY.test(label)) return DELIVERY;
    // A time of day belongs to the moment at which the file was made.
    return /^[\sT,-]*(at |kl\.? )?(?!0?0:00)\d\d?:\d\d/.test(after) ? ISSUED : usual;
  };
  return dates.map((own, i) => ({ date: own.date, weight: weightOf(own, i) }));
}

/** `corner` has the header's cells before its times. */
export function tableDay(
  { file }: Table,
  line: number,
  titles: readonly Row[],
  corner: readonly string[],
  keys: Selection,
): TableDay {
  const all = [
    ...titles.flatMap(({ cells }) => candidatesIn(cells.join('; '), PLAIN)),
    ...candidatesIn(corner.join('; '), DELIVERY),
  ];
  const inName = candidatesIn(basename(file), PLAIN);
  const listed = (own: readonly Candidate[]): string => [...new Set(own.map(({ date }) => date))].join(', ');
  const keyFor = (own: Candidate): Cure => {
    const ordinal = own === all.at(-1) && all.length > ORDINALS.length ? 'last' : ORDINALS[all.indexOf(own)];
    const written = (): string => new Date(midnightsOf(own.date)[0]).toISOString().slice(0, 10);
    return { date: own === inName[0] ? 'fileName' : (ordinal ?? written()) };
  };
  function taken(date: string, doubt?: string): TableDay {
    const others = [...all, ...inName].filter((own) => !mayBeSame(own.date, date));
    if (others.length === 0 && !doubt) return { date, notices: [] };
    const beside = others.length > 0 ? `, though it also names ${listed(others)}` : '';
    const text = `${file} is read as the day ${date}${beside}${doubt ? `; ${doubt}` : ''}`;
    return { date, notices: [{ kind: 'date', text, isSettled: !doubt }] };
  }

  const { date: told, near = 0, timezone } = keys;
  if (told !== undefined && /^\d/.test(told)) return taken(told);
  const named =
    told === 'fileName' ? inName[0] : told === 'last' ? all.at(-1) : all[ORDINALS.indexOf(told ?? '')];
  if (named) return taken(named.date);
  if (told !== undefined || all.length + inName.length === 0)
    throw refusal(
      `${file}:${line}: its rows have no date, and there is no ${told ? `${told} ` : ''}date above them or in the file's name`,
      {
        cures: [...all, ...inName.slice(0, 1)].map(keyFor),
        lastResorts: [{ date: DateTime.fromMillis(near, { zone: timezone }).toISODate() as string }],
        condition: 'that is their day',
      },
    );

  const weight = Math.max(...all.map((own) => own.weight));
  if (weight <= ISSUED) {
    const [first] = [...inName, ...all];
    const isDoubtful = all.some(({ date }) => mayBeSame(date, first.date));
    return taken(
      first.date,
      isDoubtful ? 'that may be the day on which it was issued, so set date on the series' : undefined,
    );
  }
  const best = all.filter((own) => own.weight === weight);
  const fitsName = (own: Candidate): boolean => inName.some(({ date }) => mayBeSame(date, own.date));
  if (best.every(({ date }) => mayBeSame(date, best[0].date))) {
    const issuedThen = all.some((own) => own.weight === ISSUED && fitsName(own));
    const isDoubtful = inName.length > 0 && !fitsName(best[0]) && !issuedThen && weight < DELIVERY;
    return taken(
      best[0].date,
      isDoubtful ? 'set date: fileName on the series if its name is right, or else date: first' : undefined,
    );
  }
  const borneOut = best.filter(fitsName);
  if (borneOut.length > 0 && borneOut.every(({ date }) => mayBeSame(date, borneOut[0].date)))
    return taken(
      borneOut[0].date,
      'only its name bears that out, so set date: fileName on the series if that is right',
    );
  throw refusal(`${file}:${line}: its rows have no date, and the lines above them name ${listed(best)}`, {
    cures: best.map(keyFor),
  });
}
