// ENTSO-E's market documents, in XML: time series of periods, whose points are numbered.
import { Parser } from 'htmlparser2';
import { DateTime, Duration } from 'luxon';
import { InputError } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import type { TextFile } from '../../../support/text-file.js';
import { isoTime } from '../../../support/time.js';
import { checkSize, NotHere, type Table } from '../tables/table.js';
import { type Fields, type RecordGroup, tableOfRecords } from './records.js';

/** The fields of a period, or of a time series, and the parts within it. */
interface Part<Inner> {
  readonly fields: Map<string, string>;
  readonly parts: Inner[];
}
type Period = Part<Map<string, string>>;

/** In a curve of this type, a point that is left out repeats the one before. */
const BLOCKS = 'A03';

export function isXml(text: string): boolean {
  return /^\s*<(\?xml|!doctype|html|!--|[\w:]*MarketDocument)/i.test(text.slice(0, 1000));
}

function seriesIn(file: string, text: string): Part<Period>[] {
  const all: Part<Period>[] = [];
  const open: string[] = [];
  let [root, reason, content, complete] = ['', '', '', false];
  const parser = new Parser(
    {
      onopentag(name) {
        const tag = name.slice(name.indexOf(':') + 1);
        root ||= tag;
        content = '';
        if (!root.endsWith('MarketDocument'))
          throw new NotHere(
            /^html$/i.test(root)
              ? `${file}: a web page, and not the data; download it again, or save its table as CSV`
              : `${file}: XML of the kind <${root.slice(0, 100)}>, and only ENTSO-E's market documents are read; export it as CSV or JSON`,
          );
        if (open.push(tag) > LIMITS.nesting)
          throw new InputError(`${file}: nested more than ${LIMITS.nesting} levels deep, which is the limit`);
        if (tag === 'TimeSeries') all.push({ fields: new Map(), parts: [] });
        if (tag === 'Period') all.at(-1)?.parts.push({ fields: new Map(), parts: [] });
        if (tag === 'Point') all.at(-1)?.parts.at(-1)?.parts.push(new Map());
      },
      ontext(more) {
        content += more;
      },
      onclosetag(_, implied) {
        const [tag, value] = [open.pop() as string, content.trim()];
        content = '';
        complete = open.length === 0 && !implied;
        const series = open.includes('TimeSeries') ? all.at(-1) : undefined;
        const period = open.includes('Period') ? series?.parts.at(-1) : undefined;
        const fields = open.includes('Point') ? period?.parts.at(-1) : (period ?? series)?.fields;
        if (value !== '') fields?.set(tag, value);
        if (tag === 'text') reason = value;
      },
    },
    { xmlMode: true },
  );
  parser.end(text);
  if (!complete) throw new InputError(`${file}: the XML ends before its last tag; download it again`);
  if (all.length === 0)
    throw new NotHere(`${file}: holds no time series${reason && `, and says "${reason.slice(0, 300)}"`}`);
  return all;
}

/** A record for each interval of a period. `made` is how many the document has given so far. */
function recordsOf(file: string, { fields, parts }: Period, repeats: boolean, made: number): Fields[] {
  const [start, end] = ['start', 'end'].map((key) =>
    DateTime.fromISO(fields.get(key) ?? '', { zone: 'UTC' }),
  );
  const step = Duration.fromISO(fields.get('resolution') ?? '');
  if (!start.isValid || !end.isValid || !(step.toMillis() > 0))
    throw new InputError(`${file}: a period lacks its start, end or resolution; download it again`);
  const count = Math.round((end.toMillis() - start.toMillis()) / step.toMillis());
  checkSize(file, made + count, 0);
  const timeAt = (n: number): string =>
    isoTime(
      step.months || step.years
        ? start.plus(step.mapUnits((size) => n * size)).toMillis()
        : start.toMillis() + n * step.toMillis(),
    );
  const points = new Map(parts.map((point) => [Number(point.get('position')), point]));
  const beyond = [...points.keys()].find((position) => !(position >= 1 && position <= count));
  if (beyond !== undefined)
    throw new InputError(
      `${file}: the period from ${fields.get('start')} has ${count} intervals, and a point at position ${beyond}; download it again`,
    );
  let point: Fields | undefined;
  return Array.from({ length: Math.max(0, count) }, (_, n) => {
    point = points.get(n + 1) ?? (repeats ? point : undefined);
    const values = [...(point ?? [])].filter(([key]) => key !== 'position');
    return new Map([['time', `${timeAt(n)}/${timeAt(n + 1)}`], ...values]);
  });
}

/** The series' own fields, with its unit under one name. Its `mRID` only counts the series in the document. */
function sharedBy({ fields }: Part<Period>, period: Period): Fields {
  const price = fields.get('price_Measure_Unit.name');
  const unit = price
    ? `${fields.get('currency_Unit.name') ?? ''}/${price}`
    : fields.get('quantity_Measure_Unit.name');
  const own = [...fields].filter(([key]) => key !== 'mRID' && !key.includes('_Unit'));
  return new Map([
    ...own.map(([key, value]): [string, string] => [key.replaceAll('.', '_'), value]),
    ['resolution', period.fields.get('resolution') ?? ''],
    ['unit', unit ?? ''],
  ]);
}

export function marketDocumentTable(file: string, { text, encoding }: TextFile): Table {
  let made = 0;
  const groups = seriesIn(file, text).flatMap((series) =>
    series.parts.map((period): RecordGroup => {
      const records = recordsOf(file, period, series.fields.get('curveType') === BLOCKS, made);
      made += records.length;
      return { shared: sharedBy(series, period), records };
    }),
  );
  return tableOfRecords(file, `XML, ${encoding}`, groups);
}
