// A rolling curve must leave the seam as the last one did. It is the sum of a free fit, which depends on the samples
// alone, and a correction that takes it from the inherited value and slope back to that fit. Only the correction
// carries anything from seam to seam, and docs/internals/twin.md shows why it cannot grow.
import { SAMPLE } from '../support/time.js';
import { costAgainstZero, type FitNorm, fitSpline } from './fit.js';
import { addCurves, type Curve, refine, type Tangent, tangentAt } from './spline.js';

/** Makes a bend cost something where intervals are too short for the samples to say anything of it. */
const STIFFNESS = 5e-4;
/** The least weight of the executed samples, where they are stressed. */
const STRESS = 10;
/** The share of a plain correction's progress that a stressed one must keep. */
const PROGRESS = 0.1;

export interface Seam {
  /** Those of the window: the knots of the fit, and any that were added since. */
  readonly knots: readonly number[];
  readonly inherited: Tangent;
  /** When the next plan is due, if the samples up to then are surer than the rest. */
  readonly surerUntil?: number;
}

function correction(knots: readonly number[], start: Tangent, weight?: (sample: number) => number): Curve {
  const zeros = new Array((knots[knots.length - 1] - knots[0]) / SAMPLE).fill(0);
  return fitSpline(knots, zeros, { start, weight, stiffness: STIFFNESS });
}

/** The least cost of bringing a value and slope to rest. It is the measure that shrinks from seam to seam. */
export function costToRest(knots: readonly number[], start: Tangent): number {
  return costAgainstZero(knots, correction(knots, start), STIFFNESS);
}

/**
 * A seam inside the first interval gives the next plan a knot that this one lacks, so this one may favour the samples
 * before it. Anywhere else the next plan has no more freedom than this one, and would pay for the favour.
 */
function weightsOn([now, next]: readonly number[], seam = next): ((sample: number) => number) | undefined {
  if (seam >= next) return undefined;
  const stress = Math.max(STRESS, ((next - now) / (seam - now)) ** 2);
  return (sample) => (now + sample * SAMPLE < seam ? stress : 1);
}

/** The correction that favours the executed samples if it still shrinks, and else the plain one, which always does. */
function shrinkingCorrection({ knots, surerUntil }: Seam, error: Tangent): Curve {
  const plain = correction(knots, error);
  const weight = weightsOn(knots, surerUntil);
  if (!weight || surerUntil === undefined) return plain;
  const stressed = correction(knots, error, weight);
  const left = (curve: Curve): number =>
    costToRest(knots.with(0, surerUntil), tangentAt(knots, curve, surerUntil));
  const allowed = (1 - PROGRESS) * costAgainstZero(knots, plain, STIFFNESS) + PROGRESS * left(plain);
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
    weight: weightsOn(knots, seam.surerUntil),
    stiffness: STIFFNESS,
  });
  const { value, slope } = tangentAt(knots, free, knots[0]);
  const error = { value: seam.inherited.value - value, slope: seam.inherited.slope - slope };
  return addCurves(refine(knots, free, seam.knots), 1, shrinkingCorrection(seam, error));
}
