// Finished days on disk, which is all that a backtest resumes from.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OutputFolder } from '../metrics/files.js';
import type { RollingSummary } from '../results/summary.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';
import type { Finished } from './job.js';

/** Within `--out`. It holds no name that a user gave, and a changed job has another. */
export function dayFolder(date: string, key: string): string {
  return `days/${date}-${key}`;
}

/** The summary comes last, and says that the day is finished. */
export async function saveDay(path: string, { summary, imbalances, dispatches }: Finished): Promise<void> {
  const folder = await OutputFolder.open(path);
  await folder.write([{ imbalances }]);
  await folder.writeDispatches(dispatches);
  await folder.writeText('summary.json', stringifyExact(summary));
}

/** Nothing, if the day was not finished or its summary is damaged. */
export async function savedSummary(path: string): Promise<RollingSummary | undefined> {
  try {
    const summary = parseExact(await readFile(join(path, 'summary.json'), 'utf8')) as RollingSummary;
    return summary.imbalanceMwh[summary.mainSchedule] && Array.isArray(summary.warnings)
      ? summary
      : undefined;
  } catch {
    return undefined;
  }
}
