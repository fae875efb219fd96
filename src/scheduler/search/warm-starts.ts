import { intervalAt } from '../../curves/spline.js';
import type { Basis } from '../../solver/backend.js';
import type { Labels } from '../../solver/labels.js';
import { restoreBasis, type SavedBasis, saveBasis } from '../../solver/saved-basis.js';
import type { Model } from '../model/model.js';
import { isFixedNetwork } from '../problem/network.js';

interface OnKnots extends SavedBasis {
  readonly knots: readonly number[];
}

/**
 * By the form of the model: the basis that its last LP ended on. A plan in force carries them, and so does a checkpoint,
 * since the start decides which of two equal optima the solver finds.
 */
export type Bases = Readonly<Record<string, OnKnots>>;

/** Models of one form have the same columns and rows, but for the units that are off. */
function formOf({ context, twoWays }: Model): string {
  if (isFixedNetwork(context)) return 'network';
  const { thermal, hydro, directions } = context.domain;
  const open = hydro.flatMap((ranges) => ranges.find(({ lowest, highest }) => lowest < highest) ?? []);
  const plants = open.length === 0 ? 'held' : open[0].lowest > 0 ? 'zones' : open[0].form;
  const units = thermal.some((states) => states.includes(undefined)) ? 'open' : 'held';
  return `${units}-${plants}${twoWays.length > 0 && !directions ? '-turning' : ''}`;
}

/** Lets each LP start where the last of its form ended, in this window or an earlier one. */
export class WarmStarts {
  /** A basis is saved only if it is asked for. */
  private readonly latest = new Map<string, OnKnots | (() => OnKnots)>();

  /** The forms whose basis serves this request alone, and is not handed on with its plan. */
  private readonly fleeting = new Set<string>();

  constructor(carried: Bases = {}) {
    for (const [form, basis] of Object.entries(carried)) this.latest.set(form, basis);
  }

  startFor(model: Model): Basis | undefined {
    const { milp, problem } = model;
    const saved = this.saved(formOf(model));
    if (!saved) return undefined;
    const end = saved.knots[saved.knots.length - 1];
    const was = problem.grid.knots.slice(1).map((knot) => intervalAt(saved.knots, Math.min(knot - 1, end)));
    return restoreBasis(milp, milp.labels as Labels, saved, was);
  }

  keep(model: Model, basis: Basis | undefined, isFleeting: boolean): void {
    const [{ labels }, { knots }] = [model.milp, model.problem.grid];
    const form = formOf(model);
    if (isFleeting) this.fleeting.add(form);
    if (basis)
      this.latest.set(form, () => ({
        knots,
        ...saveBasis(labels as Labels, basis, knots.length - 1),
      }));
  }

  all(): Bases {
    const lasting = [...this.latest.keys()].filter((form) => !this.fleeting.has(form));
    return Object.fromEntries(lasting.map((form) => [form, this.saved(form) as OnKnots]));
  }

  private saved(form: string): OnKnots | undefined {
    const basis = this.latest.get(form);
    if (typeof basis !== 'function') return basis;
    const saved = basis();
    this.latest.set(form, saved);
    return saved;
  }
}
