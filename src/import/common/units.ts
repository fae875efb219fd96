import { rounded } from '../../support/numbers.js';

/** At 1 kWh/m³, the power of 1 m³/s and the energy of 1 Mm³. */
export const MW_PER_M3S = 3.6;
export const MWH_PER_MM3 = 1000;

/** A product as a person would write it in a file. */
export function tidy(value: number): number {
  return rounded(value, 6);
}
