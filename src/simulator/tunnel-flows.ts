// What really runs through the tunnels in one sample.

import { constantPiece } from '../curves/bernstein.js';
import { byId, MM3_PER_M3S_MS, type Plan, tunnelFlow } from '../plan/plan.js';
import { drivingShare, dropAt, mouthsOf } from '../scenario/levels.js';
import type { System, Tunnel } from '../scenario/system.js';
import { clamp, mean, total } from '../support/numbers.js';

/** Tunnels that share a reservoir are solved in turn, this many times over. */
const SWEEPS = 4;
const HALVINGS = 50;

/**
 * The sample with the flow that the levels drive through each tunnel, or as much of that as its gate was set to pass.
 * `otherM3s` gives the mean of all other flows into a reservoir. A tunnel takes no more than a reservoir holds as the sample opens.
 */
export function withTunnelFlows(
  system: System,
  piece: Plan,
  volumesMm3: readonly number[],
  otherM3s: (m: number) => number,
): Plan {
  const { tunnels } = system;
  if (!tunnels) return piece;
  const mm3PerM3s = (piece.knots[1] - piece.knots[0]) * MM3_PER_M3S_MS;
  const all = tunnels.map((tunnel) => mouthsOf(system, tunnel));
  const others = all.map((mouths) => mouths.map(({ m }) => otherM3s(m)));
  const flows = tunnels.map(() => 0);
  /** What each tunnel but the one at position `t` brings the reservoir at position `m`. */
  const brought = (m: number, t: number): number[] =>
    all.map(([from, to], n) => (n === t ? 0 : flows[n] * (Number(to.m === m) - Number(from.m === m))));
  function flowOf(tunnel: Tunnel, t: number): number {
    const mouths = all[t];
    const gains = mouths.map(({ m }, n) => others[t][n] + total(brought(m, t)));
    const [most, back] = mouths.map(({ m }) =>
      Math.max(0, volumesMm3[m] / mm3PerM3s + total(brought(m, t).filter((m3s) => m3s < 0))),
    );
    const slope = total(mouths.map(({ m, slopeAt }) => slopeAt(volumesMm3[m])));
    const isTooLow = (m3s: number): boolean => {
      const share = drivingShare((slope * mm3PerM3s) / tunnel.loss / Math.abs(m3s) || 0);
      const volumes = mouths.map(
        ({ m }, n) => volumesMm3[m] + share * mm3PerM3s * (gains[n] + (n === 0 ? -m3s : m3s)),
      );
      return tunnel.loss * m3s * Math.abs(m3s) < dropAt(mouths, volumes);
    };
    let [low, high] = [-back, most];
    for (let n = 0; n < HALVINGS; n++) {
      const middle = (low + high) / 2;
      [low, high] = isTooLow(middle) ? [middle, high] : [low, middle];
    }
    const driven = clamp(0, low, high);
    return tunnel.gated
      ? clamp(mean(tunnelFlow(piece, tunnel.id)[0]), Math.min(0, driven), Math.max(0, driven))
      : driven;
  }
  for (let sweep = 0; sweep < (tunnels.length > 1 ? SWEEPS : 1); sweep++)
    for (const [t, tunnel] of tunnels.entries()) flows[t] = flowOf(tunnel, t);
  return { ...piece, tunnels: byId(tunnels, (_, t) => ({ m3s: [constantPiece(flows[t])] })) };
}
