// How soon the command answers when it has nothing to compute.
import { inUnits } from './cells.js';
import { MAIN } from './hydrotwin.js';
import { measure, median } from './measure.js';
import { type Part, row } from './part.js';

const RUNS = 9;

export const startup: Part = async function* (bench) {
  yield ['Flag', 'Median', 'Worst'];
  for (const flag of ['--help', '--version']) {
    yield row([`\`${flag}\``], async () => {
      const seconds: number[] = [];
      while (seconds.length < RUNS) seconds.push((await measure(process.execPath, [MAIN, flag])).seconds);
      return [median(seconds), Math.max(...seconds)].map((time) => inUnits(bench, time, 2));
    });
  }
};
