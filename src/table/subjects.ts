// What has rows in a plan's table, and what stands in each row.

import { type Curve, meanOver } from '../curves/spline.js';
import { KINDS } from '../plan/kinds.js';
import { nested } from '../plan/nesting.js';
import { deliveredOf, MM3_PER_M3S_MS, type Plan, type UnitPlan } from '../plan/plan.js';
import { type Route, streamsAlong } from '../plan/routes.js';
import type { UnitList } from '../scenario/system.js';
import { HOUR } from '../support/time.js';
import { type Store, storedAt } from './stored.js';

/** The number for a period. */
export type Cell = (from: number, to: number) => number;

/** A unit, an area, a reserve product or a tunnel. */
export interface Subject {
  readonly kind: string;
  readonly id: string;
  /** As orders and outages name it, such as `thermal.coal`. */
  readonly key: string;
  /** By column. */
  readonly cells: ReadonlyMap<string, Cell>;
}

/** In the table's order. Any that is no store's is the mean of the plan's curve of that name. */
export const COLUMNS = [
  ...['mw', 'deliveredMw', 'calledMw', 'commitment', 'availableMw', 'loadMw', 'shortfallMw', 'pricePerMwh'],
  ...['dischargeM3s', 'bypassM3s', 'spillM3s', 'm3s', 'volumeMm3', 'endVolumeMm3', 'levelM'],
  ...['waterValuePerMm3', 'energyMwh', 'endEnergyMwh', 'reserveUpMw', 'reserveDownMw'],
];

function storeCells(opening: string, closing: string, store: Store): [string, Cell][] {
  return [
    [opening, (from) => storedAt(store, from)],
    [closing, (_, to) => storedAt(store, to)],
  ];
}

function hasDelivery(plan: Plan): boolean {
  return Object.keys(KINDS).some((list) =>
    Object.values<UnitPlan>(plan[list as UnitList] ?? {}).some(({ deliveryMw }) => deliveryMw),
  );
}

/** Without routes, as in the plans of earlier releases, a volume goes straight from knot to knot. */
export function subjectsOf(plan: Plan, routes: readonly Route[] = []): Subject[] {
  const { knots, reserves = {}, generators = {} } = plan;
  const isDelivered = hasDelivery(plan);
  const meanOf =
    (curve: Curve): Cell =>
    (from, to) =>
      meanOver(knots, curve, from, to);

  function subject(kind: string, id: string, curves: object, more: [string, Cell][] = []): Subject {
    const key = `${kind === 'generators' ? 'hydro' : kind}.${id}`;
    const own = Object.entries(curves).filter(([name, curve]) => curve && COLUMNS.includes(name));
    const held = Object.entries(reserves).flatMap(([product, shares]): [string, Curve][] =>
      shares[key] ? [[`reserveMw.${product}`, shares[key]]] : [],
    );
    const means = [...own, ...held].map(([name, curve]): [string, Cell] => [name, meanOf(curve)]);
    return { kind, id, key, cells: new Map([...means, ...more]) };
  }

  /** `parts` are the unit itself and its generators. */
  function delivered(...parts: UnitPlan[]): [string, Cell][] {
    if (!isDelivered) return [];
    const means = parts.map((part) => meanOf(deliveredOf(part)));
    return [['deliveredMw', (from, to) => means.reduce((sum, mean) => sum + mean(from, to), 0)]];
  }

  const plain = (list: Exclude<UnitList, 'hydro' | 'batteries'>): Subject[] =>
    Object.entries<UnitPlan>(plan[list] ?? {}).map(([id, curves]) =>
      // A farm's and a line's curves are their schedule, even in a dispatch.
      subject(list, id, curves, list === 'renewables' || list === 'lines' ? [] : delivered(curves)),
    );
  const plants = Object.entries(nested(plan)).flatMap(([id, curves]) => {
    const machines = Object.entries(curves.generators ?? {});
    const store = {
      knots,
      atKnots: curves.volumeMm3,
      corrections: curves.correctionMm3,
      streams: curves.volumeMm3.some(Boolean) ? streamsAlong(routes, plan, id) : [],
      perFlow: MM3_PER_M3S_MS,
    };
    const parts = [id, ...Object.keys(generators).filter((own) => generators[own] === id)];
    return [
      subject('hydro', id, curves, [
        ...delivered(...parts.map((own) => plan.hydro[own])),
        ...storeCells('volumeMm3', 'endVolumeMm3', store),
      ]),
      ...machines.map(([name, own]) => subject('generators', `${id}.${name}`, own, delivered(own))),
    ];
  });
  const batteries = Object.entries(plan.batteries ?? {}).map(([id, curves]) => {
    const streams = [{ knots, curve: curves.mw, weight: -1, travel: 0 }];
    const store = { knots, atKnots: curves.energyMwh, streams, perFlow: 1 / HOUR };
    return subject('batteries', id, curves, [
      ...delivered(curves),
      ...storeCells('energyMwh', 'endEnergyMwh', store),
    ]);
  });
  const others = (['areas', 'reserves', 'tunnels'] as const).flatMap((section) =>
    Object.entries<object>(plan[section] ?? {}).map(([id, curves]) => subject(section, id, curves)),
  );
  const rest = (['renewables', 'pumps', 'markets', 'cables', 'lines'] as const).flatMap(plain);
  return [...plain('thermal'), ...plants, ...batteries, ...rest, ...others];
}
