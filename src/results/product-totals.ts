// Each reserve product's price, and what was called of it.
import { areaUnder } from '../curves/spline.js';
import type { Plan } from '../plan/plan.js';
import { HOUR } from '../support/time.js';

/** One schedule's sums for one product. It is part of the checkpoint's format. */
export interface ProductSums {
  readonly schedule: string;
  readonly product: string;
  /** The hours that had a price, and the price summed over them. */
  hours: number;
  price: number;
  calledMwh: number;
}

export interface ProductSummary {
  /** With named products, by product and schedule: the mean price of holding one MW for an hour, and the energy that was called. */
  readonly reserveProducts?: Record<
    string,
    Record<string, { pricePerMwh: number | null; calledMwh: number }>
  >;
}

export function addProducts(all: ProductSums[], schedule: string, { knots, reserves = {} }: Plan): void {
  for (const [product, { pricePerMwh, calledMw = [] }] of Object.entries(reserves)) {
    let sums = all.find((own) => own.schedule === schedule && own.product === product);
    if (!sums) {
      sums = { schedule, product, hours: 0, price: 0, calledMwh: 0 };
      all.push(sums);
    }
    sums.calledMwh += areaUnder(knots, calledMw, HOUR);
    if (!pricePerMwh) continue;
    sums.hours += (knots[knots.length - 1] - knots[0]) / HOUR;
    sums.price += areaUnder(knots, pricePerMwh, HOUR);
  }
}

export function productSummary(all: readonly ProductSums[], schedules: readonly string[]): ProductSummary {
  const byProduct = [...new Set(all.map(({ product }) => product))].map((id) => [
    id,
    Object.fromEntries(
      all
        .filter(({ product, schedule }) => product === id && schedules.includes(schedule))
        .map(({ schedule, hours, price, calledMwh }) => [
          schedule,
          { pricePerMwh: hours > 0 ? price / hours : null, calledMwh },
        ]),
    ),
  ]);
  return byProduct.length > 0 ? { reserveProducts: Object.fromEntries(byProduct) } : {};
}
