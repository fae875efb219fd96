// How long the reader takes, against the size of what it reads.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DateTime } from 'luxon';
import { DATA, dayScenario, WORK } from './cases.js';
import { hydrotwin } from './hydrotwin.js';
import type { Part } from './part.js';

/** One of NYISO's days, with all its zones, under the dates of a year. */
function days(count: number): string[] {
  const text = readFileSync(join(DATA, 'nyiso/pal/20190115pal.csv'), 'utf8');
  return Array.from({ length: count }, (_, i) =>
    text.replaceAll('01/15/2019', DateTime.utc(2019).plus({ days: i }).toFormat('MM/dd/yyyy')),
  );
}

export const files: Part = async function* ({ unit }) {
  yield ['Days', 'Size', 'A file a day', 'One file'];
  for (const count of [91, 182, 365]) {
    const [folder, texts] = [join(WORK, `days-${count}`), days(count)];
    mkdirSync(folder);
    for (const [i, text] of texts.entries()) writeFileSync(join(folder, `${1000 + i}.csv`), text);
    writeFileSync(`${folder}.csv`, texts.join(''));
    const times: string[] = [];
    for (const file of [join(folder, '*.csv'), `${folder}.csv`]) {
      const scenario = dayScenario('2019-01-01', { load: { hydro: { file, column: 'MILLWD' } } }, count - 1);
      const { seconds } = await hydrotwin(['check', scenario]);
      times.push(`${(seconds / unit).toFixed(1)} L (${seconds.toFixed(1)} s)`);
    }
    yield [count, `${(texts.join('').length / 2 ** 20).toFixed(0)} MB`, ...times];
  }
};
