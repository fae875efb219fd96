import { integral } from '../../curves/bernstein.js';
import { MM3_PER_M3S_MS, type Plan } from '../../plan/plan.js';
import { netFlow } from '../net-flow.js';
import {
  type Conditions,
  differs,
  outside,
  shown,
  TOLERANCE,
  TOLERANCE_MM3,
  type Violation,
  violation,
} from './rules.js';

/** No water appears or vanishes, and every reservoir stays within its limits at all times. */
export function* checkWater(
  { system, start, inflowM3s, measured }: Conditions,
  plan: Plan,
): Generator<Violation> {
  const { knots } = plan;
  for (const [m, plant] of system.hydro.entries()) {
    const subject = { name: `hydro.${plant.id}`, knots };
    const { volumeMm3, overflowM3s, correctionMm3 } = plan.hydro[plant.id];
    if (knots[0] === start && differs(volumeMm3[0], plant.initialMm3, TOLERANCE_MM3)) {
      yield violation(
        subject,
        0,
        'initial',
        `opens at ${shown(volumeMm3[0])} Mm³, not at ${plant.initialMm3}`,
      );
    }
    for (let i = 0; i < knots.length - 1; i++) {
      const net = netFlow(system, plan.hydro, plant, i, inflowM3s(m, i));
      const correction = correctionMm3?.[i] ?? 0;
      if (correction !== 0 && !measured(m))
        yield violation(
          subject,
          i,
          'water',
          `is corrected by ${shown(correction)} Mm³, but its volume is not measured`,
        );
      const volume = integral(net, (knots[i + 1] - knots[i]) * MM3_PER_M3S_MS, volumeMm3[i] + correction);
      if (differs(volume[4], volumeMm3[i + 1], TOLERANCE_MM3)) {
        yield violation(
          subject,
          i,
          'water',
          `the flows lead to ${shown(volume[4])} Mm³, but the plan says ${shown(volumeMm3[i + 1])}`,
        );
      }
      const beyond = outside(volume, 0, plant.maxMm3, TOLERANCE_MM3);
      if (beyond !== undefined) {
        yield violation(
          subject,
          i,
          'volume',
          `the volume reaches ${shown(beyond)} Mm³, outside 0 to ${plant.maxMm3}`,
        );
      }
      if (
        overflowM3s?.[i].some(
          (m3s, k) => m3s > TOLERANCE && differs(volume[k + 1], plant.maxMm3, TOLERANCE_MM3),
        )
      ) {
        yield violation(subject, i, 'water', 'overflows while the reservoir is not full');
      }
    }
  }
}
