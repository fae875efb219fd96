import { type Curve, pieceOver } from '../curves/spline.js';
import type { System } from '../scenario/system.js';
import { byId, type HydroPlan, type Plan } from './plan.js';

type Volumes = Pick<HydroPlan, 'volumeMm3' | 'correctionMm3'>;
type Read = (plan: Plan) => Curve | undefined;

/** A plan shaped like `like`, each of whose curves is made by `curve` from a way to read it off any plan. */
function rebuild(
  like: Plan,
  curve: (read: Read) => Curve | undefined,
  volumes: (id: string) => Volumes,
): Omit<Plan, 'knots'> {
  function section<Name extends 'areas' | 'thermal' | 'cables' | 'hydro'>(
    name: Name,
    keys: readonly string[],
  ): Plan[Name] {
    const entries = Object.keys(like[name]).map((id) => {
      const curves = keys.map((key) => [
        key,
        curve((plan) => (plan[name][id] as unknown as Record<string, Curve>)[key]),
      ]);
      const present = Object.fromEntries(curves.filter(([, made]) => made));
      return [id, name === 'hydro' ? { ...present, ...volumes(id) } : present];
    });
    return Object.fromEntries(entries);
  }
  const flows: (keyof HydroPlan)[] = ['mw', 'dischargeM3s', 'bypassM3s', 'spillM3s', 'overflowM3s'];
  return {
    areas: section('areas', ['loadMw', 'shortfallMw']),
    thermal: section('thermal', ['mw', 'commitment']),
    cables: section('cables', ['mw']),
    hydro: section('hydro', flows),
  };
}

/** The curves of a plan over [from, to], which lies within one interval. The volumes are left to the simulator. */
export function slicePlan(plan: Plan, from: number, to: number): Plan {
  const slice = (read: Read): Curve | undefined => {
    const curve = read(plan);
    return curve && [pieceOver(plan.knots, curve, from, to)];
  };
  return { knots: [from, to], ...rebuild(plan, slice, () => ({ volumeMm3: [] })) };
}

/** Plans that follow one another, as one. A curve that only some of them have is zero in the others. */
export function joinPlans(plans: readonly Plan[]): Plan {
  const [first] = plans;
  const join = (read: Read): Curve | undefined =>
    plans.some(read)
      ? plans.flatMap((plan) => read(plan) ?? plan.knots.slice(1).map(() => [0, 0, 0, 0]))
      : undefined;
  const volumes = (id: string): Volumes => {
    const own = plans.map((plan) => plan.hydro[id]);
    return {
      volumeMm3: [own[0].volumeMm3[0], ...own.flatMap(({ volumeMm3 }) => volumeMm3.slice(1))],
      ...(own.some(({ correctionMm3 }) => correctionMm3) && {
        correctionMm3: own.flatMap(({ correctionMm3, mw }) => correctionMm3 ?? mw.map(() => 0)),
      }),
    };
  };
  return {
    knots: [first.knots[0], ...plans.flatMap((plan) => plan.knots.slice(1))],
    ...rebuild(first, join, volumes),
  };
}

/**
 * A plan whose volumes go on from where `before` ended, or else from the initial ones. Where a measurement has moved
 * a reservoir since, the difference stands as a correction at the start of the first interval.
 */
export function withCorrections(system: System, plan: Plan, before?: Plan): Plan {
  const hydro = byId(system.hydro, ({ id, initialMm3 }) => {
    const curves = plan.hydro[id];
    const left = before?.hydro[id].volumeMm3.at(-1) ?? initialMm3;
    const jump = curves.volumeMm3[0] - left;
    if (jump === 0) return curves;
    const correctionMm3 = curves.mw.map((_, i) => (i === 0 ? jump : 0));
    return { ...curves, volumeMm3: curves.volumeMm3.with(0, left), correctionMm3 };
  });
  return { ...plan, hydro };
}
