// Tunnels that join two reservoirs, and carry water by their levels.
import { total } from '../../support/numbers.js';
import type { SystemEntry } from '../common/imported.js';
import type { Item } from './item.js';
import type { Course } from './waterways.js';

export type TunnelEntry = NonNullable<SystemEntry['tunnels']>[number];

/** Whether a gate can close the tunnel. */
function isGated(tunnel: Item): boolean {
  const openings = tunnel.curves('gate_opening_curve').flatMap(({ y }) => y);
  const isGate = openings.some((share) => share < 1);
  if (tunnel.number('continuous_gate') !== 1 && isGate)
    tunnel.omit('its gate may also stand between the listed positions', 'gate_opening_curve');
  else if (isGate && !openings.includes(0))
    tunnel.omit('its gate may close altogether', 'gate_opening_curve');
  return isGate;
}

/** The tunnels on a course out of a reservoir as one, unless something else lies on it or takes time, or it loses no head. */
export function tunnelOn(reservoir: Item, { to, through }: Course): TunnelEntry | undefined {
  const stores = (item?: Item): boolean => Boolean(item?.number('max_vol'));
  if (!to || to === reservoir || !stores(to) || !stores(reservoir)) return undefined;
  if (through.some((item) => item.type !== 'tunnel' || item.number('time_delay'))) return undefined;
  const loss = total(through.map((item) => item.number('loss_factor') ?? 0));
  if (loss <= 0) return undefined;
  const heights = through.flatMap((item) =>
    ['start_height', 'end_height'].flatMap((key) => item.number(key) ?? []),
  );
  return {
    ...{ id: through[0].name, from: reservoir.name, to: to.name, loss: Number(loss.toPrecision(10)) },
    sillM: heights.length > 0 ? Math.max(...heights) : undefined,
    gated: through.filter(isGated).length > 0 || undefined,
  };
}
