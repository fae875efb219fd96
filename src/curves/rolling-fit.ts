// A rolling curve must leave the seam as the last one did. It is the sum of a free fit, which depends on the samples
// alone, and a correction that takes it from the inherited value and slope back to that fit. Only the correction
// carries anything from seam to seam, and docs/internals/twin.md shows why it cannot grow.
import { SAMPLE } from '../support/time.js';
import { costAgainstZero, type FitNorm, fitSpline } from './fit.js';
import { addCurves, type Curve, refine, type Tangent, tangentAt } from './spline.js';

/**
 * What a bend costs. A forecast that changes makes more corrections to damp. With much less, a correction would swing wider
 * at every knot to keep each mean at zero.
 */
const STIFFNESS = { changing: 5e-4, perfect: 1.5e-4 };
/** The free fit of a forecast that never changes follows it all but exactly. */
const SUPPLE = 1e-6;
/** The least weight of the executed samples, where they are stressed. */
const STRESS = 10;
/** The share of a plain correction's progress that a stressed one must keep. */
const PROGRESS = 0.1;

export interface Seam {
  /** Those of the window: the knots of the fit, and any that were added since. */
  readonly knots: readonly number[];
  readonly inherited: Tangent;
  /** When the next plan is due. The samples up to then are surer than the rest, unless the forecast is perfect. */
  readonly next: number;
  readonly perfect: boolean;
}

function stiffnessOf({ perfect }: Seam): number {
  return STIFFNESS[perfect ? 'perfect' : 'changing'];
}

function correction(seam: Seam, start: Tangent, weight?: (sample: number) => number): Curve {
  const { knots } = seam;
  const zeros = new Array((knots[knots.length - 1] - knots[0]) / SAMPLE).fill(0);
  return fitSpline(knots, zeros, { start, weight, stiffness: stiffnessOf(seam) });
}

/** The least cost of bringing a value and slope to rest. It is the measure that shrinks from seam to seam. */
export function costToRest(seam: Seam, start: Tangent): number {
  return costAgainstZero(seam.knots, correction(seam, start), stiffnessOf(seam));
}

/**
 * A next seam inside the first interval gives the next plan a knot that this one lacks, so this one may favour the samples
 * before it. Anywhere else the next plan has no more freedom than this one, and would pay for the favour.
 */
function weightsOn(
  [now, knot]: readonly number[],
  { next, perfect }: Seam,
): ((sample: number) => number) | undefined {
  if (perfect || next >= knot) return undefined;
  const stress = Math.max(STRESS, ((knot - now) / (next - now)) ** 2);
  return (sample) => (now + sample * SAMPLE < next ? stress : 1);
}

/** The correction that favours the executed samples if it still shrinks, and else the plain one, which always does. */
function shrinkingCorrection(seam: Seam, error: Tangent): Curve {
  const { knots, next } = seam;
  const [plain, weight] = [correction(seam, error), weightsOn(knots, seam)];
  if (!weight) return plain;
  const stressed = correction(seam, error, weight);
  const left = (curve: Curve): number =>
    costToRest({ ...seam, knots: knots.with(0, next) }, tangentAt(knots, curve, next));
  const allowed = (1 - PROGRESS) * costAgainstZero(knots, plain, stiffnessOf(seam)) + PROGRESS * left(plain);
  return left(stressed) <= allowed ? stressed : plain;
}

/** The curve on the seam's knots for samples that are fitted on `knots`. */
export function fitFromSeam(
  knots: readonly number[],
  samples: readonly number[],
  norm: FitNorm,
  seam: Seam,
): Curve {
  const free = fitSpline(knots, samples, {
    norm,
    weight: weightsOn(knots, seam),
    stiffness: seam.perfect ? SUPPLE : stiffnessOf(seam),
  });
  const { value, slope } = tangentAt(knots, free, knots[0]);
  const error = { value: seam.inherited.value - value, slope: seam.inherited.slope - slope };
  return addCurves(refine(knots, free, seam.knots), 1, shrinkingCorrection(seam, error));
}
