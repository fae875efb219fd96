// What the commands that run on a scenario have in common.
import type { Scenario } from '../scenario/scenario.js';
import { InputError } from '../support/errors.js';
import type { Console } from './console.js';
import type { CommonFlags } from './flags.js';
import { printSummary } from './print-summary.js';
import { printTrace } from './trace.js';

interface Job<Flags, Summary> {
  /** What the progress bar counts. */
  readonly unit: string;
  /** Being interrupted is its normal end. */
  readonly endless?: boolean;
  run(scenario: Scenario, options: Flags & Console): Promise<Summary>;
  text(): Promise<(summary: Summary, timezone: string) => string>;
}

/** The time that a flag gives, in the scenario's zone. */
export async function timeFlag(
  flag: string,
  text: string | undefined,
  { timezone }: Scenario,
): Promise<number | undefined> {
  const { parseRunTime } = await import('../scenario/local-time.js');
  const time = text === undefined ? undefined : parseRunTime(text, timezone);
  if (typeof time === 'string') throw new InputError(`${flag}: ${time}`);
  return time;
}

export function action<
  Flags extends CommonFlags,
  Summary extends { scenario: string; warnings?: readonly string[]; valid?: boolean },
>(job: Job<Flags, Summary>): (file: string, flags: Flags) => Promise<void> {
  return async (file, flags) => {
    const [{ loadScenario }, { openConsole }] = await Promise.all([
      import('../scenario/load.js'),
      import('./console.js'),
    ]);
    const scenario = loadScenario(file);
    const console = openConsole(job.unit);
    const print = async (summary: Summary): Promise<void> => {
      const text = await job.text();
      printSummary(summary, (own) => text(own, scenario.timezone), flags.json);
    };
    let summary: Summary;
    try {
      summary = await job
        .run(scenario, {
          ...flags,
          ...console,
          ...(flags.trace && { onTrace: printTrace }),
        })
        .finally(console.close);
    } catch (error) {
      // A run that could not write its results has its summary all the same.
      if (error instanceof Error && 'summary' in error) await print(error.summary as Summary);
      throw error;
    }
    await print(summary);
    if (summary.valid === false) throw new InputError('the plan is not valid');
    if (console.signal.aborted && !job.endless)
      throw new Error('interrupted; the results stop short of the end');
  };
}
