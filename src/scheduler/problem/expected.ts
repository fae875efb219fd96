// Heads, tunnels and limits on a level's change are not linear in the volumes. A model takes them about volumes that it expects.
import { intervalAt } from '../../curves/spline.js';
import { MM3_PER_M3S_MS, type Plan, tunnelFlow } from '../../plan/plan.js';
import { grossHead, levelAt } from '../../scenario/head.js';
import {
  drivingShare,
  dropAt,
  flowUnder,
  hasLevelRamps,
  mouthsOf,
  slopesOver,
} from '../../scenario/levels.js';
import { hasHead, siteOf } from '../../scenario/plants.js';
import { reservoirsOf, type System, type Tunnel } from '../../scenario/system.js';
import { clamp, mean, rounded, total } from '../../support/numbers.js';
import type { Problem } from './problem.js';

export function dependsOnLevels(system: System): boolean {
  return hasHead(system) || Boolean(system.tunnels?.length) || reservoirsOf(system).some(hasLevelRamps);
}

/** A reservoir's expected volume, that `share` of the way through an interval. */
export function expectedVolume(
  { grid, opening, expected }: Problem,
  m: number,
  h: number,
  share: number,
): number {
  if (!expected) return opening.reservoirs[m].volumeMm3;
  const { knots, volumesMm3 } = expected;
  const time = Math.min(grid.knots[h] + share * (grid.knots[h + 1] - grid.knots[h]), knots[knots.length - 1]);
  const i = intervalAt(knots, time);
  return (
    volumesMm3[m][i] +
    ((volumesMm3[m][i + 1] - volumesMm3[m][i]) * (time - knots[i])) / (knots[i + 1] - knots[i])
  );
}

/** Its level then, to the centimetre. */
export function expectedLevel(problem: Problem, m: number, h: number, share = 0.5): number | undefined {
  const reservoir = reservoirsOf(problem.system)[m];
  const level =
    reservoir.levels && levelAt(reservoir, clamp(expectedVolume(problem, m, h, share), 0, reservoir.maxMm3));
  return level && rounded(level, 2);
}

/** In m per Mm³: the steepest that its level is expected to be in an interval. */
export function expectedSlope(problem: Problem, m: number, h: number): number {
  const ends = [0, 1].map((share) => expectedVolume(problem, m, h, share));
  return Math.max(...slopesOver(reservoirsOf(problem.system)[m], Math.min(...ends), Math.max(...ends)));
}

/** A tunnel's flow in one interval as `m3sPerM` times the drop at that `share` of the way through it, where `dropM` is expected. */
export interface Conductance {
  readonly m3sPerM: number;
  readonly share: number;
  readonly dropM: number;
}

/** Below this drop, a tunnel's flow is taken to be in proportion to it. The true flow rises without limit for each further mm. */
const LEAST_DROP_M = 0.01;

/**
 * The line from no flow to the expected one, so that water never runs uphill. That flow is the mean of the last plan's and the one
 * that its levels would drive, which makes the two meet in a few rounds.
 */
export function conductance(problem: Problem, t: number, h: number): Conductance {
  const { system, grid, expected } = problem;
  const tunnel = system.tunnels?.[t] as Tunnel;
  const mouths = mouthsOf(system, tunnel);
  const volumesAt = (share: number): number[] => mouths.map(({ m }) => expectedVolume(problem, m, h, share));
  const slope = total(volumesAt(0.5).map((mm3, n) => mouths[n].slopeAt(mm3)));
  const [from, to] = [grid.knots[h], grid.knots[h + 1]];
  const planned = tunnel.gated
    ? undefined
    : expected?.tunnelsM3s?.[t][
        intervalAt(expected.knots, Math.min((from + to) / 2, expected.knots[expected.knots.length - 1]))
      ];
  const about = (m3s: number): Omit<Conductance, 'dropM'> => {
    const m3sPerM = 1 / tunnel.loss / Math.max(Math.abs(m3s), flowUnder(tunnel, LEAST_DROP_M));
    return { m3sPerM, share: drivingShare(m3sPerM * slope * (to - from) * MM3_PER_M3S_MS) };
  };
  const { share } = about(planned ?? flowUnder(tunnel, dropAt(mouths, volumesAt(0.5))));
  const dropM = dropAt(mouths, volumesAt(share));
  const driven = flowUnder(tunnel, dropM);
  return { m3sPerM: about((driven + (planned ?? driven)) / 2).m3sPerM, share, dropM };
}

/** The problem about the volumes of a plan, moved by as much as the reservoirs now differ from that. */
export function expecting(problem: Problem, plan: Pick<Plan, 'knots' | 'hydro' | 'tunnels'>): Problem {
  const { system, grid, opening } = problem;
  const [{ knots, hydro }, [now]] = [plan, grid.knots];
  const i = intervalAt(knots, now);
  const volumesMm3 = reservoirsOf(system).map(({ id }, m) => {
    const own = hydro[id].volumeMm3;
    const then = own[i] + ((own[i + 1] - own[i]) * (now - knots[i])) / (knots[i + 1] - knots[i]);
    return own.map((mm3) => mm3 + opening.reservoirs[m].volumeMm3 - then);
  });
  const tunnelsM3s = system.tunnels?.map(({ id }) => tunnelFlow(plan, id).map(mean));
  return { ...problem, expected: { knots, volumesMm3, tunnelsM3s } };
}

/** The largest share by which the head of a plant, where a plan runs it, differs between two forms of a problem. */
function headShift(one: Problem, other: Problem, { hydro }: Plan): number {
  const shifts = reservoirsOf(one.system).flatMap(({ id }, m) =>
    hydro[id].dischargeM3s.map((m3s, h) => {
      const [before, after] = [one, other].map((own) =>
        siteOf(own.system, m, (n) => expectedLevel(own, n, h)),
      );
      return before && after && m3s.some(Boolean)
        ? Math.abs(grossHead(after) / Math.max(1e-3, grossHead(before)) - 1)
        : 0;
    }),
  );
  return shifts.reduce((most, shift) => Math.max(most, shift), 0);
}

/** The share of a tunnel's drop by which the loss of its planned flow may differ from it. That is half as much in flow. */
const SETTLED_DROP = 0.03;

/** Whether the tunnels of a plan carry what its own levels drive. `moved` is the problem about that plan. */
export function tunnelsSettled(moved: Problem, plan: Plan): boolean {
  return (moved.system.tunnels ?? []).every(({ id, loss, gated }, t) =>
    tunnelFlow(plan, id).every(([m3s], h) => {
      const [lostM, { dropM }] = [loss * m3s * Math.abs(m3s), conductance(moved, t, h)];
      const allowedM = gated ? clamp(lostM, Math.min(0, dropM), Math.max(0, dropM)) : dropM;
      return Math.abs(lostM - allowedM) <= LEAST_DROP_M + SETTLED_DROP * Math.abs(dropM);
    }),
  );
}

/** Whether a plan's levels are those that its problem expected, with heads within `settledShift` of them. */
export function isSettled(problem: Problem, moved: Problem, plan: Plan, settledShift: number): boolean {
  const slopesHold = reservoirsOf(problem.system).every(
    (reservoir, m) =>
      !hasLevelRamps(reservoir) ||
      plan.knots
        .slice(1)
        .every((_, h) => expectedSlope(moved, m, h) <= (1 + settledShift) * expectedSlope(problem, m, h)),
  );
  return slopesHold && tunnelsSettled(moved, plan) && headShift(problem, moved, plan) < settledShift;
}
