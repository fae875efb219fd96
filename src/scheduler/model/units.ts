import { feedersOf } from '../../scenario/system.js';
import { type BatteryModel, battery } from './batteries.js';
import { type CableModel, cableFlow } from './cables.js';
import type { Context, ModelCurve } from './context.js';
import { type LineModel, lineFlows } from './lines.js';
import { type MarketModel, market } from './markets.js';
import { type Production, production } from './production.js';
import { pumpPower } from './pumps.js';
import { renewableOutput } from './renewables.js';
import { type SmoothKnots, smoothKnots } from './smooth-knots.js';
import { type ThermalModel, thermalUnit } from './thermal.js';

export interface Units {
  readonly thermal: readonly ThermalModel[];
  readonly cables: readonly CableModel[];
  readonly hydro: readonly Production[];
  readonly renewables: readonly { readonly mw: ModelCurve }[];
  readonly batteries: readonly BatteryModel[];
  readonly pumps: readonly { readonly mw: ModelCurve }[];
  readonly markets: readonly MarketModel[];
  readonly lines: readonly LineModel[];
  readonly smooth: SmoothKnots;
}

export function unitsOf(context: Context): Units {
  const { system } = context;
  const thermal = system.thermal.map((_, j) => thermalUnit(context, j));
  const cables = system.cables.map((_, l) => cableFlow(context, l));
  const hydro = system.hydro.map((_, m) => production(context, m));
  const smooth = smoothKnots(context, [
    ...[...thermal, ...cables].map(({ mw }) => mw),
    ...cables.flatMap(({ parts }) => (parts ? [parts.forward] : [])),
  ]);
  const renewables = system.renewables.map((_, r) => ({ mw: renewableOutput(context, r, smooth) }));
  return {
    thermal,
    cables,
    hydro,
    renewables,
    batteries: system.batteries.map((unit, b) =>
      battery(
        context,
        b,
        feedersOf(system, unit).map((r) => renewables[r].mw),
        smooth,
      ),
    ),
    pumps: system.pumps.map((_, p) => ({ mw: pumpPower(context, p) })),
    markets: system.markets.map((_, i) => market(context, i, thermal)),
    lines: lineFlows(context, smooth),
    smooth,
  };
}
