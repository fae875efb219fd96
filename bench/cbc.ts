// Hands an MPS file to CBC, from Debian's coinor-cbc, with its default settings.
import { spawnSync } from 'node:child_process';
import { type Measured, measure } from './measure.js';

/** Both are null if it found no plan. */
export interface Reached {
  readonly objective: number | null;
  readonly gap: number | null;
}

export function hasCbc(): boolean {
  return !spawnSync('cbc', ['-quit']).error;
}

/** Its own figure for the gap has two decimals, so that is worked out from the bound. */
function reachedIn(log: string): Reached {
  // A time limit that falls in its pre-processing leaves no line of result.
  const verdict = /^(?:Result - |(?=Pre-processing says infeasible))(.*)/m.exec(log)?.[1];
  if (!verdict) throw new Error(`CBC gave no result\n${log}`);
  const [objective, bound] = ['Objective value', 'Lower bound'].map((label) =>
    Number(new RegExp(`^${label}:\\s*(\\S+)`, 'm').exec(log)?.[1]),
  );
  if (Number.isNaN(objective)) return { objective: null, gap: null };
  // A search that ran to its end states no bound.
  if (Number.isNaN(bound)) return { objective, gap: verdict.startsWith('Optimal') ? 0 : null };
  return { objective, gap: Math.max(0, objective - bound) / Math.abs(objective) };
}

export async function cbc(
  mps: string,
  gap: number,
  limit: number,
  patience: number,
): Promise<Measured<Reached>> {
  const args = [mps, '-ratioGap', gap, '-timeMode', 'elapsed', '-seconds', limit, '-solve'].map(String);
  const run = await measure('cbc', args, { patience });
  return { ...run, result: reachedIn(run.result) };
}
