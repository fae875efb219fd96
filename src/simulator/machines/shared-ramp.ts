// How cables in steps divide a ramp limit that they share. A valid curve keeps that limit by itself.
import { intervalAt } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import { unitKey } from '../../scenario/outages.js';
import { positionIn } from '../../scenario/positions.js';
import { groupOf, type System } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { floorTo, MINUTE } from '../../support/time.js';
import { ROUNDING } from './follow.js';
import { planAt, stepAt, type Timetable } from './timetable.js';

interface Position {
  readonly piece: Plan;
  readonly timetable: Timetable;
  readonly outputsMw: Readonly<Record<string, number>>;
}

/** A centred change takes at most half of the step before its edge, so the next change counts only from the middle on. */
function wayOf({ piece, timetable, outputsMw }: Position, id: string, edge: number): number {
  const [[plan], [now, end]] = [timetable.plans, piece.knots];
  const stepMw = stepAt(plan, 'cables', id, now);
  const left = Math.abs(stepMw - (outputsMw[unitKey('cables', id)] ?? stepMw));
  const step = (piece.stepMinutes ?? 0) * MINUTE;
  const opened = step ? floorTo(now, step, edge) : plan.knots[intervalAt(plan.knots, now)];
  const coming = end > (opened + edge) / 2 && planAt(timetable, edge);
  return Math.max(ROUNDING, left, coming ? Math.abs(stepAt(coming, 'cables', id, edge) - stepMw) : 0);
}

/**
 * A cable's part of its group's ramp in MW per minute, if it has one. The cables arrive together, but one that is too slow for
 * that leaves its part to the others.
 */
export function sharedRamp(
  system: System,
  position: Position,
  index: number,
  edge: number,
): number | undefined {
  const group = position.piece.steps && groupOf(system, system.cables[index]);
  if (!group) return undefined;
  const slowestFirst = group.cables
    .map((id) => system.cables[positionIn(system.cables, id)])
    .map(({ id, rampUpMwPerMin, rampDownMwPerMin }) => ({
      id,
      most: Math.max(rampUpMwPerMin, rampDownMwPerMin),
      way: wayOf(position, id, edge),
    }))
    .sort((a, b) => b.way / b.most - a.way / a.most);
  let left = group.rampMwPerMin;
  for (const [n, { id, most, way }] of slowestFirst.entries()) {
    const part = Math.min(most, (left * way) / total(slowestFirst.slice(n).map((own) => own.way)));
    if (id === system.cables[index].id) return part;
    left -= part;
  }
  return undefined;
}
