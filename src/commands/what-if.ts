import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { inVariant, loadVariants, type VariantOptions } from '../backtest/variants.js';
import { resumedFrom } from '../fork/saved-state.js';
import type { Plan } from '../plan/plan.js';
import { type Difference, differencesOf, type Outcome } from '../results/difference.js';
import type { RollingSummary, SolveSummary } from '../results/summary.js';
import { loadScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { check } from './check.js';
import type { RunOptions } from './common/options.js';
import { type ReplayOptions, replay } from './replay.js';
import { solve } from './solve.js';

export interface WhatIfOptions extends ReplayOptions, VariantOptions {
  /** By default `solve`. */
  readonly command?: 'solve' | 'replay';
}

export interface WhatIfSummary {
  readonly scenario: string;
  /** Of the scenario as it stands. */
  readonly base: SolveSummary | RollingSummary;
  readonly variants: readonly {
    readonly name: string;
    readonly summary: SolveSummary | RollingSummary;
    /** By schedule: this variant less the base. */
    readonly difference: Readonly<Record<string, Difference>>;
  }[];
  /** Those of the base, and those that a variant adds. */
  readonly warnings: readonly string[];
}

/** Runs `solve` or `replay`, and keeps its plans. */
export async function outcomeOf(
  command: WhatIfOptions['command'],
  scenario: Scenario,
  options: RunOptions,
): Promise<Outcome<SolveSummary | RollingSummary>> {
  let plans: ReadonlyMap<string, Plan> = new Map();
  const onPlans = (own: typeof plans): void => {
    plans = own;
  };
  const summary = await (command === 'replay' ? replay : solve)(scenario, { ...options, onPlans });
  if (options.signal?.aborted) throw new Error('interrupted before all runs were done');
  return { summary, plans };
}

/** Runs the scenario in that file as it stands and in each variant, and says what differs. */
export async function whatIf(file: string, { command, ...options }: WhatIfOptions): Promise<WhatIfSummary> {
  const [given, variants] = [loadScenario(file), loadVariants(file, options)];
  // A variant whose files cannot be read is refused before the first run, not after it.
  const misfits = variants.flatMap((variant) =>
    inVariant(variant, () => {
      if (!isDeepStrictEqual(variant.scenario.series, given.series)) check(variant.scenario);
      return command === 'replay' ? resumedFrom(variant.scenario).warnings : [];
    }),
  );
  const run = (scenario: Scenario, label: string): ReturnType<typeof outcomeOf> =>
    outcomeOf(command, misfits.length > 0 ? { ...scenario, resume: undefined } : scenario, {
      ...options,
      out: options.out === undefined ? undefined : join(options.out, label),
      run: options.run === undefined ? undefined : `${options.run}-${label}`,
    });
  const base = await run(given, 'base');
  const compared: WhatIfSummary['variants'][number][] = [];
  for (const [i, { name, scenario }] of variants.entries()) {
    const own = isDeepStrictEqual(scenario, given) ? base : await run(scenario, `variant-${i + 1}`);
    compared.push({ name, summary: own.summary, difference: differencesOf(base, own) });
  }
  const added = compared.flatMap(({ name, summary }) =>
    summary.warnings
      .filter((text) => !base.summary.warnings.includes(text))
      .map((text) => `With ${name}: ${text}`),
  );
  const alike = misfits.slice(0, 1).map((text) => `${text} All runs here do so, to compare alike.`);
  return {
    scenario: given.name,
    base: base.summary,
    variants: compared,
    warnings: [...alike, ...base.summary.warnings, ...added],
  };
}
