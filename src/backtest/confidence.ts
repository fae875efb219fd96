import { mean, total } from '../support/numbers.js';

/** The chance that Student's t with that many degrees of freedom lies within ±tan(angle) × √degrees. */
function coverage(angle: number, degrees: number): number {
  const odd = degrees % 2;
  let [term, sum] = [odd ? Math.cos(angle) : 1, 0];
  for (let power = odd; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The 95% confidence interval of the mean, by Student's t. One value has none. */
export function confidenceInterval(values: readonly number[]): readonly [number, number] | null {
  const degrees = values.length - 1;
  if (degrees < 1) return null;
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (coverage(middle, degrees) < 0.95) low = middle;
    else high = middle;
  }
  const centre = mean(values);
  const half = Math.tan(low) * Math.sqrt(total(values.map((value) => (value - centre) ** 2)) / values.length);
  return [centre - half, centre + half];
}
