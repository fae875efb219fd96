// Inputs of any size, in each format that has limits.
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import { LIMITS } from '../src/support/limits.js';
import { HOUR, isoTime, SAMPLE } from '../src/support/time.js';

/** Files to write into a folder, and the arguments of the command that reads them there. */
export interface Input {
  readonly files: Readonly<Record<string, string | Buffer>>;
  readonly args: readonly string[];
}

const MB = 2 ** 20;
const START = Date.UTC(2024, 0, 1);
const SCENARIO =
  'version: 1\nname: large\nstart: 2024-01-01T00:00\nend: 2024-01-01T01:00\nforecast: perfect\n';

function repeated(count: number, text: (i: number) => string, between = ''): string {
  return Array.from({ length: count }, (_, i) => text(i)).join(between);
}

const stamp = (i: number, step = SAMPLE): string => isoTime(START + i * step);
const plainStamp = (i: number): string => stamp(i, HOUR).slice(0, 19).replace('T', ' ');
/** A name without digits, which in a header would be taken for the number of a period. */
const letters = (i: number): string => String(i).replace(/\d/g, (digit) => 'abcdefghij'[Number(digit)]);
const valueAt = (i: number): number => 100 + ((i * 7919) % 10_007) / 100;

function zip(members: Readonly<Record<string, string | Buffer>>): Buffer {
  const archive = new AdmZip();
  for (const [name, content] of Object.entries(members)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

const gzip = (content: string | Buffer): Buffer => gzipSync(content, { level: 1 });

/** `check` of a scenario with one area `a`. `system` and `keys` are further lines of YAML. */
export function scenario(system: string, keys = '', files: Input['files'] = {}): Input {
  const text = `${SCENARIO}system: system.yaml\n${keys}`;
  return {
    files: { 'scenario.yaml': text, 'system.yaml': `areas: [{ id: a }]\n${system}`, ...files },
    args: ['check', 'scenario.yaml'],
  };
}

export function reservoirs(count: number): string {
  const below = (i: number): string => (i % 10 > 0 ? `, spillTo: r${i - 1}` : '');
  return `hydro:\n${repeated(count, (i) => `  - { id: r${i}, maxMm3: 10, initialMm3: 5, maxReleaseM3s: 9${below(i)} }\n`)}`;
}

/** A file with 50 cuts for 12 reservoirs on each day. */
export function cuts(days: number): Input {
  const cut = (k: number): string =>
    `    - constant: ${k}\n      waterValuePerMm3:\n${repeated(12, (i) => `        r${i}: ${valueAt(i + k)}\n`)}`;
  const text = repeated(days, (day) => `- time: ${stamp(day, 24 * HOUR)}\n  cuts:\n${repeated(50, cut)}`);
  return scenario(reservoirs(12), 'cuts: { file: cuts.yaml }\n', { 'cuts.yaml': text });
}

/** `check --plan` of a system with one area. */
export function plan(text: string | Buffer): Input {
  const { files, args } = scenario('', '', { 'plan.json': text });
  return { files, args: [...args, '--plan', 'plan.json'] };
}

export function planText(intervals: number): string {
  const curve = `[${repeated(intervals, () => '[0,0,0,0]', ',')}]`;
  const knots = repeated(intervals + 1, (i) => `"${stamp(i)}"`, ',');
  return `{"version":1,"knots":[${knots}],"areas":{"a":{"loadMw":${curve},"shortfallMw":${curve}}}}`;
}

/** A SHOP case in which each reservoir has an hourly inflow, a plant and a generator. */
export function shop(plants: number, hours: number): Input {
  const inflow = repeated(hours, (i) => `        ${plainStamp(i)}: ${valueAt(i)}\n`);
  const lake =
    'max_vol: 100\n      lrl: 200\n      hrl: 210\n      start_head: 205\n      energy_value_input: 40';
  const text = `time: { starttime: ${plainStamp(0)}, endtime: ${plainStamp(Math.min(hours, 8760))} }
model:
  market: { spot: { sale_price: 40 } }
  reservoir:
${repeated(plants, (i) => `    r${i}:\n      ${lake}\n      inflow:\n${inflow}`)}  plant:
${repeated(plants, (i) => `    p${i}: { outlet_line: 100 }\n`)}  generator:
${repeated(plants, (i) => `    g${i}: { p_max: 40 }\n`)}connections:
${repeated(plants, (i) => `  - { from: r${i}, to: p${i} }\n  - { from: g${i}, to: p${i} }\n`)}`;
  return { files: { 'case.yaml': text }, args: ['import', 'case.yaml', '--out', 'out'] };
}

/** A JulES data set of gated lakes, whose sizes follow one daily profile. */
export function jules(lakes: number, days: number): Input {
  const element = (head: string[], keys: object = {}): unknown[] => [...head, ...Object.entries(keys)];
  const all = (value: (i: number) => unknown): object => ({
    Vector: Array.from({ length: days }, (_, i) => value(i)),
  });
  const lake = (_: unknown, i: number): unknown[] => {
    const [Balance, Flow, WhichInstance] = [`HydroBalance_${i}`, `Release_${i}`, `Lake_${i}`];
    return [
      element(['Balance', 'BaseBalance', Balance], { Commodity: 'Hydro' }),
      element(['Flow', 'BaseFlow', Flow]),
      element(['Arrow', 'BaseArrow', Flow], { Conversion: 1, Flow, Balance, Direction: 'Out' }),
      element(['Storage', 'BaseStorage', WhichInstance], { Balance }),
      element(['Capacity', 'PositiveCapacity', WhichInstance], {
        Bound: 'Upper',
        Param: 'size',
        WhichInstance,
        WhichConcept: 'Storage',
      }),
    ];
  };
  const elements = [
    element(
      ['TimeIndex', 'VectorTimeIndex', 'days'],
      all((i) => plainStamp(24 * i)),
    ),
    element(
      ['TimeValues', 'VectorTimeValues', 'days'],
      all((i) => 1 + (Math.floor(i / 90) % 2)),
    ),
    element(['TimeVector', 'InfiniteTimeVector', 'days'], { TimeIndex: 'days', TimeValues: 'days' }),
    element(['Param', 'MeanSeriesParam', 'size'], { Level: 50, Profile: 'days' }),
    ...Array.from({ length: lakes }, lake).flat(),
  ];
  return {
    files: { 'river.json': JSON.stringify(elements) },
    args: ['import', 'river.json', '--out', 'out', '--date', '2024-01-01'],
  };
}

/** `check` of a scenario whose load is the column `mw` of this file. */
export function series(content: string | Buffer, column = 'mw'): Input {
  return scenario('', `load: { a: { file: load, column: "${column}" } }\n`, { load: content });
}

export function csv(rows: number, columns = 1): string {
  const header = `time,mw${repeated(columns - 1, (c) => `,zone ${letters(c)}`)}\r\n`;
  return header + repeated(rows, (i) => `${stamp(i)}${`,${valueAt(i)}`.repeat(columns)}\r\n`);
}

export function json(rows: number): string {
  return `[${repeated(rows, (i) => `{"time":"${stamp(i)}","mw":${valueAt(i)}}`, ',')}]`;
}

/** ENTSO-E's document of a load, with a period of 96 quarters for each day. */
export function marketDocument(days: number): string {
  const points = repeated(
    96,
    (i) => `<Point><position>${i + 1}</position><quantity>${valueAt(i)}</quantity></Point>`,
  );
  const day = (i: number): string =>
    `<TimeSeries><Period><timeInterval><start>${stamp(i, 24 * HOUR)}</start><end>${stamp(i + 1, 24 * HOUR)}</end></timeInterval><resolution>PT15M</resolution>${points}</Period></TimeSeries>`;
  return `<?xml version="1.0"?><GL_MarketDocument>${repeated(days, day)}</GL_MarketDocument>`;
}

/** A workbook with one sheet of these rows. `more` holds further members, such as `xl/styles.xml`. */
function workbook(rows: string, more: Input['files'] = {}): Buffer {
  return zip({
    'xl/workbook.xml': '<workbook><sheets><sheet name="Load" r:id="one"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="one" Target="sheet.xml"/></Relationships>',
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    ...more,
  });
}

/** A workbook whose times are shared strings. `below` is the XML of further rows. */
export function loadWorkbook(rows: number, below = ''): Buffer {
  const strings = `<si><t>time</t></si><si><t>mw</t></si>${repeated(rows, (i) => `<si><t>${stamp(i)}</t></si>`)}`;
  const row = (i: number): string =>
    `<row r="${i + 2}"><c r="A${i + 2}" t="s"><v>${i + 2}</v></c><c r="B${i + 2}"><v>${valueAt(i)}</v></c></row>`;
  const header = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>';
  return workbook(header + repeated(rows, row) + below, { 'xl/sharedStrings.xml': `<sst>${strings}</sst>` });
}

const filled = (bytes: number, text: string): Buffer => Buffer.alloc(bytes, text);

/** Inputs beyond the limits. */
export const REFUSED: Record<string, () => Input> = {
  'YAML of 17 MB': () => scenario('#'.repeat(17 * MB)),
  'A YAML list of 15 MB': () => scenario(`thermal:\n${'- 1\n'.repeat(15 * (MB / 4))}`),
  'A YAML list of 15 MB in brackets': () => scenario(`thermal: [${'1,'.repeat(15 * (MB / 2))}]`),
  'YAML of 3 million documents': () => scenario('---\n'.repeat(3e6)),
  'YAML nested a million deep': () => scenario(`thermal: ${'['.repeat(1e6)}`),
  'YAML with aliases of aliases': () =>
    scenario(`a0: &a0 x\n${repeated(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`)}`),
  'A system of 50,000 reservoirs': () => scenario(reservoirs(50_000)),
  'A SHOP case of 20,000 plants': () => shop(20_000, 1),
  'A plan of 30 million lists': () => plan(filled(90e6, '[],')),
  'A table of 129 MB': () => series(filled(LIMITS.tableBytes + MB, '1\n')),
  'A table of 40 million rows': () => series(filled(LIMITS.tableBytes, '1\r\n')),
  'A line of 60 million cells, in a code page': () => series(Buffer.alloc(LIMITS.tableBytes, 'å;', 'latin1')),
  'A line of 128 MB': () => series(filled(LIMITS.tableBytes, '"a')),
  'A gzip file of 40 million rows': () => series(gzip(filled(LIMITS.tableBytes, '1\r\n'))),
  'A gzip file of 1 GB': () => series(Buffer.concat(Array(16).fill(gzip(filled(64 * MB, '1\n'))))),
  'A zip file of 40 million rows': () => series(zip({ load: filled(LIMITS.tableBytes, '1\r\n') })),
  'A zip file of gzip files of 1 GB': () => {
    const member = gzip(filled(100 * MB, `${'x'.repeat(99)}\n`));
    return series(zip(Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`${i}.gz`, member]))));
  },
  'A sheet nested 300,000 deep': () => series(workbook('<a>'.repeat(300_000))),
  'A sheet of 4 million rows': () => series(workbook('<row><c><v>1</v></c></row>'.repeat(4e6))),
  'A sheet that fills its last column': () =>
    series(workbook(repeated(1e5, (i) => `<row><c r="XFD${i + 1}"><v>1</v></c></row>`))),
  'JSON of 100 MB': () => series(`[${'[1,1],'.repeat(17e6)}1]`),
  'XML of 100 MB': () => series(`<?xml version="1.0"?><a>${'<b/>'.repeat(25e6)}</a>`),
  'JSON nested a million deep': () => series('['.repeat(1e6) + ']'.repeat(1e6)),
  'XML nested a million deep': () => series(`<?xml version="1.0"?><GL_MarketDocument>${'<a>'.repeat(1e6)}`),
};
