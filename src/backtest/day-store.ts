// Finished days on disk, which is all that a backtest resumes from.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OutputFolder } from '../metrics/files.js';
import type { RollingSummary } from '../results/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';
import type { Finished } from './job.js';

/** Within `--out`. It holds no name that a user gave, and a changed job has another. */
export function dayFolder(date: string, key: string): string {
  return `days/${date}-${key}`;
}

/** The path of the report in a day's folder, within `out`, if the day has one. */
export function dayReport(out: string, folder: string): string | undefined {
  const report = `${folder}/report.html`;
  return existsSync(join(out, report)) ? report : undefined;
}

/** The summary comes last, and says that the day is finished. */
export async function saveDay(
  path: string,
  scenario: Scenario,
  { summary, frames, dispatches }: Finished,
  writeReport: (folder: OutputFolder) => Promise<void>,
): Promise<void> {
  const folder = await OutputFolder.open(path, scenario);
  await folder.write([{ imbalances: frames.flatMap(({ imbalances }) => imbalances) }]);
  await folder.writeDispatches(dispatches);
  await writeReport(folder);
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
