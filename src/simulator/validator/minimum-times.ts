import { isNearlyEmpty } from '../../plan/nearly-empty.js';
import { MM3_PER_M3S_MS, type Plan, TOLERANCE } from '../../plan/plan.js';
import { outagesOver } from '../../scenario/outages.js';
import { ownerOf, turbineM3s } from '../../scenario/plants.js';
import { hasMinimumTimes } from '../../scenario/start-times.js';
import type { HydroMachine } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import { type Context, type Subject, type Violation, violation } from './rules.js';

/** A plant or generator stays at or above its minimum, or below it, for its least time. An outage or a lack of water may stop it sooner. */
export function* checkMinimumTimes(
  { system, start, outages, commitmentMinutes }: Context,
  plan: Plan,
  subject: Subject,
  plant: HydroMachine,
): Generator<Violation> {
  if (!hasMinimumTimes(plant)) return;
  const { knots } = plan;
  const { minUpMinutes = 0, minDownMinutes = 0 } = plant;
  const { mw, commitment } = plan.hydro[plant.id];
  const m = ownerOf(system, system.hydro.indexOf(plant));
  const { volumeMm3 } = plan.hydro[system.hydro[m].id];
  const isOn = (i: number): boolean =>
    (commitment ? commitment[i].every((u) => u > 1 - TOLERANCE) : mw[i].some((own) => own > TOLERANCE)) &&
    Math.min(...mw[i]) >= plant.minMw - TOLERANCE;
  const period = commitmentMinutes * MINUTE;
  const initial = knots[0] === start ? plant.initial : undefined;
  let [was, since] = [initial?.on ?? isOn(0), start - (initial?.forMinutes ?? Infinity) * MINUTE];
  for (const i of mw.keys()) {
    if (isOn(i) === was) continue;
    const least = was ? minUpMinutes : minDownMinutes;
    const due = since + least * MINUTE;
    const excused = (): boolean =>
      outagesOver(outages, subject.name, since - period, due + 2 * period).length > 0 ||
      isNearlyEmpty(
        system,
        m,
        volumeMm3[i] - turbineM3s(system, m) * Math.max(0, due - knots[i]) * MM3_PER_M3S_MS,
        turbineM3s(system, m),
        period,
      );
    if (knots[i] < due && !excused()) {
      const minutes = (knots[i] - since) / MINUTE;
      yield violation(
        subject,
        i,
        'minimum-time',
        `${was ? 'stops' : 'starts'} after ${minutes} of at least ${least} minutes`,
      );
    }
    [was, since] = [!was, knots[i]];
  }
}
