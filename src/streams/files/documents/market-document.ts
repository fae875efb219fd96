// ENTSO-E's market documents, in XML: time series of periods, whose points are numbered.
import { DateTime, Duration } from 'luxon';
import { InputError } from '../../../support/errors.js';
import { total } from '../../../support/numbers.js';
import { isoTime } from '../../../support/time.js';
import { checkSize, NotHere } from '../tables/table.js';
import type { RecordGroup } from './records.js';
import { type Fields, isNode } from './tree.js';

interface Period {
  readonly fields: Fields;
  readonly points: readonly unknown[];
  readonly start: DateTime;
  readonly step: Duration;
  /** Of its intervals. */
  readonly count: number;
}

/** In a curve of this type, a point that is left out repeats the one before. */
const BLOCKS = 'A03';
const SEQUENCE = 'classificationSequence_AttributeInstanceComponent.position';
/** A few bytes can stand for any number of intervals. These allow a year of minutes in 20,000 points, or of 5 minutes in one. */
const [FREE_INTERVALS, INTERVALS_PER_POINT] = [150_000, 20];

function childrenOf(node: unknown, tag: string): unknown[] {
  return isNode(node) ? [node[tag] ?? []].flat() : [];
}

/** The texts within an element by their own tags, but for those within the elements named `except`. */
function textsIn(
  value: unknown,
  except?: string,
  tag = '',
  found = new Map<string, string>(),
): Map<string, string> {
  if (typeof value === 'string' && value !== '') found.set(tag, value);
  else if (Array.isArray(value)) for (const item of value) textsIn(item, except, tag, found);
  else if (isNode(value) && '' in value) found.set(tag, String(value['']));
  else if (isNode(value))
    for (const key in value) if (key !== except) textsIn(value[key], except, key, found);
  return found;
}

function periodOf(file: string, node: unknown): Period {
  const fields = textsIn(node, 'Point');
  const [start, end] = ['start', 'end'].map((key) =>
    DateTime.fromISO(fields.get(key) ?? '', { zone: 'UTC' }),
  );
  const step = Duration.fromISO(fields.get('resolution') ?? '');
  if (!start.isValid || !end.isValid || !(step.toMillis() > 0))
    throw new InputError(`${file}: a period lacks its start, end or resolution; download it again`);
  const count = Math.max(0, Math.round((end.toMillis() - start.toMillis()) / step.toMillis()));
  return { fields, points: childrenOf(node, 'Point'), start, step, count };
}

/** A record for each interval of a period. */
function recordsOf(
  file: string,
  { fields, points: nodes, start, step, count }: Period,
  repeats: boolean,
): Fields[] {
  const [opens, length] = [start.toMillis(), step.toMillis()];
  const timeAt = (n: number): string =>
    isoTime(
      step.months || step.years
        ? start.plus(step.mapUnits((size) => n * size)).toMillis()
        : opens + n * length,
    );
  const points = new Map(
    nodes.map((node) => textsIn(node)).map((point) => [Number(point.get('position')), point]),
  );
  const beyond = [...points.keys()].find((position) => !(position >= 1 && position <= count));
  if (beyond !== undefined)
    throw new InputError(
      `${file}: the period from ${fields.get('start')} has ${count} intervals, and a point at position ${beyond}; download it again`,
    );
  let point: Fields | undefined;
  return Array.from({ length: count }, (_, n) => {
    point = points.get(n + 1) ?? (repeats ? point : undefined);
    const values = [...(point ?? [])].filter(([key]) => key !== 'position');
    return new Map([['time', `${timeAt(n)}/${timeAt(n + 1)}`], ...values]);
  });
}

/**
 * The series' own fields, with its unit under one name. Its `mRID` only counts the series in the document. The number of
 * its auction is `sequence`, unless `names` has the document's own name for that.
 */
function sharedBy(fields: Fields, period: Period, revision: string, names: readonly string[]): Fields {
  const price = fields.get('price_Measure_Unit.name');
  const unit = price
    ? `${fields.get('currency_Unit.name') ?? ''}/${price}`
    : fields.get('quantity_Measure_Unit.name');
  const headOf = (key: string): string => {
    const head = key.replaceAll('.', '_');
    return names.find((name) => name.replaceAll('.', '_') === head) ?? (key === SEQUENCE ? 'sequence' : head);
  };
  const own = [...fields].filter(([key]) => key !== 'mRID' && !key.includes('_Unit'));
  return new Map([
    ...own.map(([key, value]): [string, string] => [headOf(key), value]),
    ['resolution', period.fields.get('resolution') ?? ''],
    ['unit', unit ?? ''],
    ['revisionNumber', revision],
  ]);
}

/** `names` are the columns that the series' keys name. */
export function marketGroups(file: string, tree: unknown, names: readonly string[]): RecordGroup[] {
  const all = childrenOf(tree, 'TimeSeries').map((node) => ({
    fields: textsIn(node, 'Period'),
    periods: childrenOf(node, 'Period').map((period) => periodOf(file, period)),
  }));
  const head = textsIn(tree, 'TimeSeries');
  const reason = head.get('text')?.slice(0, 300);
  if (all.length === 0)
    throw new NotHere(`${file}: holds no time series${reason ? `, and says "${reason}"` : ''}`);
  const periods = all.flatMap((series) => series.periods);
  const [intervals, points] = [
    total(periods.map(({ count }) => count)),
    total(periods.map((own) => own.points.length)),
  ];
  checkSize(file, intervals, 0);
  const most = FREE_INTERVALS + INTERVALS_PER_POINT * points;
  if (intervals > most)
    throw new InputError(
      `${file}: its periods have ${intervals} intervals, and the limit for its ${points} points is ${most}; download a shorter time or a coarser resolution`,
    );
  return all.flatMap(({ fields, periods: own }) =>
    own.map((period) => ({
      path: 'TimeSeries',
      shared: sharedBy(fields, period, head.get('revisionNumber') ?? '', names),
      records: recordsOf(file, period, fields.get('curveType') === BLOCKS),
    })),
  );
}
