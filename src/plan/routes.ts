// The ways by which water passes between reservoirs. A plan's file lists them, so that it tells its volumes between its knots.

import { z } from 'zod';
import type { Curve } from '../curves/spline.js';
import { reservoirsOf, type System, travelTime, WATERWAYS } from '../scenario/system.js';
import { MINUTE } from '../support/time.js';
import type { Stream } from './net-flow.js';
import { flowOf, type Plan } from './plan.js';

export const routeSchema = z.object({
  by: z.enum([...WATERWAYS.map(({ name }) => name), 'pump', 'tunnel']),
  /** Of a pump or a tunnel. */
  id: z.string().optional(),
  from: z.string().optional(),
  to: z.string().optional(),
  travelMinutes: z.number().min(0).optional(),
  mwPerM3s: z.number().positive().optional(),
});

export type Route = z.output<typeof routeSchema>;

export function routesOf(system: System): Route[] {
  const waterways = reservoirsOf(system).flatMap((plant) =>
    WATERWAYS.map((way) => ({
      by: way.name,
      from: plant.id,
      to: plant[way.to],
      travelMinutes: travelTime(plant, way) / MINUTE || undefined,
    })),
  );
  return [
    ...waterways,
    ...system.pumps.map(({ id, from, to, mwPerM3s }) => ({ by: 'pump' as const, id, from, to, mwPerM3s })),
    ...(system.tunnels ?? []).map(({ id, from, to }) => ({ by: 'tunnel' as const, id, from, to })),
  ];
}

function curveOf(plan: Plan, { by, id = '', from = '' }: Route): Curve | undefined {
  const way = WATERWAYS.find(({ name }) => name === by);
  if (way) return Object.hasOwn(plan.hydro, from) ? flowOf(plan.hydro[from], way) : undefined;
  return by === 'pump' ? plan.pumps?.[id]?.mw : plan.tunnels?.[id]?.m3s;
}

/** What these routes bring to a reservoir and take from it. */
export function streamsAlong(routes: readonly Route[], plan: Plan, reservoir: string): Stream[] {
  return routes.flatMap((route) => {
    const { from, to, travelMinutes = 0, mwPerM3s = 1 } = route;
    const weight = (Number(to === reservoir) - Number(from === reservoir)) / mwPerM3s;
    const curve = weight !== 0 && curveOf(plan, route);
    return curve ? { weight, travel: weight > 0 ? travelMinutes * MINUTE : 0, knots: plan.knots, curve } : [];
  });
}
