// A live run's latest frames, summed up as a replay of them would be.

import { withSchedules } from '../../live/stored-results.js';
import { futureCostBefore } from '../../report/opening-cost.js';
import { reportPage } from '../../report/report.js';
import { rollingRun } from '../../report/write.js';
import type { Operation, Results, StepResults } from '../../results/results.js';
import { RunTotals } from '../../results/run-totals.js';
import { schedulesOf } from '../../scenario/schedules.js';
import { reservoirOf } from '../../scenario/system.js';
import { DAY, SAMPLE } from '../../support/time.js';
import { executedPlans } from '../../twin/dispatch.js';
import type { Now } from './messages.js';

/**
 * The frames with the scenario's present schedules. Each rival's water is counted from the main schedule's at the first
 * frame, so that what it used or saved earlier stays out of the comparison.
 */
function comparable(frames: readonly Results[], names: readonly string[]): StepResults[] {
  const gained = new Map(names.map((name) => [name, 0]));
  function rebased(name: string, own?: Operation, mains?: Operation): Operation | undefined {
    if (!own || !mains) return own;
    const ahead = (gained.get(name) as number) + (own.waterCost ?? 0) - (mains.waterCost ?? 0);
    gained.set(name, ahead);
    return { ...own, futureCost: mains.futureCost + ahead };
  }
  return frames.map((stored) => {
    const frame = withSchedules(stored, names);
    const rivals = frame.rivals?.map((own) => ({
      ...own,
      operation: rebased(own.schedule, own.operation, frame.operation),
    }));
    return { ...frame, rivals };
  });
}

export function lastDayPage(stored: readonly Results[], now: Now): string {
  const { backend, plan } = now;
  const end = stored.length > 0 ? (stored.at(-1)?.time as number) + SAMPLE : now.next;
  const frames = comparable(
    stored.filter(({ time = -Infinity }) => time >= end - DAY),
    schedulesOf(now.scenario).map(({ name }) => name),
  );
  const opening = frames.find(({ operation }) => operation)?.operation?.piece;
  const { system } = now.scenario;
  const scenario = {
    ...now.scenario,
    start: frames[0]?.time ?? end,
    end,
    system: {
      ...system,
      cuts: [...(now.cuts ?? system.cuts)],
      hydro: system.hydro.map((plant) => ({
        ...plant,
        initialMm3: opening?.hydro[plant.id].volumeMm3[0] ?? reservoirOf(system, plant).initialMm3,
      })),
    },
  };
  const totals = new RunTotals(scenario, now.gap);
  for (const frame of frames) totals.add(frame);
  const summary = { scenario: scenario.name, run: now.run, backend, seconds: 0, ...totals.summary() };
  const run = rollingRun(scenario, summary, frames, executedPlans(scenario, frames));
  return reportPage({
    ...run,
    openingFutureCost: futureCostBefore(system, run.operations[0]),
    live: { start: now.scenario.start, plan },
  });
}
