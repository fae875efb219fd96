import { addCurves, type Curve, combineCurves, meanOver } from '../curves/spline.js';
import { withKnown } from '../plan/known.js';
import { byId, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { type Scenario, seriesIndex } from '../scenario/scenario.js';
import type { Ruled } from '../scenario/schedules.js';
import type { Market, System } from '../scenario/system.js';
import type { Known } from '../scenario/varying.js';
import { clamp, total } from '../support/numbers.js';
import { ceilTo, MINUTE, SAMPLE, timesBetween } from '../support/time.js';

/**
 * One sample of a plan under the prices and limits that came. A trade that was made is delivered or paid for, whatever
 * the plan had, and what the units then miss of it is imbalance.
 */
export function asTraded(system: System, planned: Plan, known: Known | undefined): Plan {
  const piece = withKnown(system, planned, known);
  const markets = byId(system.markets, ({ id }) => {
    const { mw, leastMw, mostMw } = unitPlan(piece, 'markets', id);
    const [[[least]], [[most]]] = [leastMw, mostMw] as Curve[];
    const within = mw[0].every((own) => own >= least - TOLERANCE && own <= most + TOLERANCE);
    return { mw: within ? mw : [mw[0].map((own) => clamp(own, least, most))] };
  });
  const moved = system.markets.filter(({ id }) => markets[id].mw !== unitPlan(piece, 'markets', id).mw);
  if (moved.length === 0) return piece;
  const areas = byId(system.areas, ({ id: area }) => {
    const own = piece.areas[area];
    const changes = moved.filter((market) => market.area === area);
    const miss = combineCurves(
      own.loadMw,
      changes.flatMap(({ id }) => [
        [1, unitPlan(piece, 'markets', id).mw] as const,
        [-1, markets[id].mw] as const,
      ]),
    );
    if (changes.length === 0) return own;
    const blockMissMw = own.blockMissMw ? addCurves(own.blockMissMw, 1, miss) : miss;
    return { ...own, shortfallMw: addCurves(own.shortfallMw, 1, miss), blockMissMw };
  });
  return withKnown(system, { ...piece, areas, markets }, known);
}

/** The part of a plan that its trade is read from. */
export type Traded = Pick<Plan, 'knots' | 'markets'>;

/** Whether plants have to deliver a market's trade as it stands, and not the other way round. */
function isFirm(scenario: Scenario, { id, stepMinutes }: Market): boolean {
  return stepMinutes !== undefined || seriesIndex(scenario, 'trades', id) >= 0;
}

/**
 * On a schedule with `rampMinutes`, plants take that long over each jump of a firm trade. This is what that adds to an
 * area's supply in the sample from `time`. Of the `plans`, the first that reaches a sample has its trade.
 */
export function rampMissMw(scenario: Ruled, plans: readonly Traded[], area: string, time: number): number {
  const ramp = scenario.rule.rampMinutes * MINUTE;
  if (ramp === 0) return 0;
  const lead = ceilTo(ramp / 2, SAMPLE);
  // The area between a jump of 1 and its ramp, from the jump up to that distance.
  const behind = (distance: number): number => (ramp / 8) * (1 - Math.max(0, 1 - distance / (ramp / 2)) ** 2);
  const misses = scenario.system.markets
    .filter((market) => market.area === area && isFirm(scenario, market))
    .flatMap(({ id }) => {
      const tradeAt = (from: number): number | undefined => {
        const plan = plans.find(({ knots }) => knots[0] <= from && from < knots[knots.length - 1]);
        return plan?.markets && meanOver(plan.knots, plan.markets[id].mw, from, from + SAMPLE);
      };
      return timesBetween(time + SAMPLE - lead, time + SAMPLE + lead).map((edge) => {
        const [before, after] = [tradeAt(edge - SAMPLE), tradeAt(edge)];
        const jump = before === undefined || after === undefined ? 0 : after - before;
        return (jump * (behind(Math.abs(time + SAMPLE - edge)) - behind(Math.abs(time - edge)))) / SAMPLE;
      });
    });
  return total(misses);
}
