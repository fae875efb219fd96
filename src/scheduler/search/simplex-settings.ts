// How HiGHS is set for a model's LPs. This changes how long they take, and no optimum.
import type { Basis } from '../../solver/backend.js';
import { type Limits, QUICK_SIMPLEX } from '../../solver/solve.js';
import type { Model } from '../model/model.js';
import { hasLargeFleet, SOLVING } from './policy.js';

function isLarge({ milp }: Model): boolean {
  return milp.rowLower.length > SOLVING.manyRows;
}

/** Presolve pays for a large LP without a basis. HiGHS's own pricing and scaling pay only where rows tie a large fleet together. */
export function simplexSettings(model: Model, basis?: Basis): Pick<Limits, 'basis' | 'presolve' | 'options'> {
  if (!isLarge(model)) return { basis };
  const isFleet = hasLargeFleet(model.problem);
  const shaking = SOLVING.costShaking[basis && isFleet ? 'fleetFromBasis' : 'large'];
  const options = { dual_simplex_cost_perturbation_multiplier: shaking, ...(!isFleet && QUICK_SIMPLEX) };
  return { basis, presolve: !basis || isFleet, options };
}

/**
 * Whether the next rolling step should solve this kind of model from scratch. Where a large model's plants may be partly on,
 * their states change so much within a commitment period that the old basis is a slower start than presolve.
 */
export function hasFleetingBasis(model: Model): boolean {
  const isRelaxed = model.context.domain.hydro.some((ranges) =>
    ranges.some(({ form, lowest, highest }) => form === 'relaxed' && lowest < highest),
  );
  return isRelaxed && isLarge(model) && !hasLargeFleet(model.problem);
}
