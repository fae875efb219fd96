import type { Plan } from '../../plan/plan.js';
import type { System } from '../../scenario/system.js';
import {
  differs,
  isSmooth,
  shown,
  slopes,
  staysWithin,
  stepSlopes,
  type Violation,
  violation,
} from './rules.js';

export function* checkAreas(system: System, plan: Plan): Generator<Violation> {
  for (const { id } of system.areas) {
    const subject = { name: `areas.${id}`, knots: plan.knots };
    const { loadMw, shortfallMw } = plan.areas[id];
    const sources = [
      shortfallMw,
      ...system.thermal.filter(({ area }) => area === id).map((unit) => plan.thermal[unit.id].mw),
      ...system.hydro.filter(({ area }) => area === id).map((plant) => plan.hydro[plant.id].mw),
      ...system.cables.filter(({ to }) => to === id).map((cable) => plan.cables[cable.id].mw),
    ];
    const sinks = [
      loadMw,
      ...system.cables.filter(({ from }) => from === id).map((cable) => plan.cables[cable.id].mw),
    ];
    for (const [i, piece] of loadMw.entries()) {
      const missing = piece
        .map(
          (_, k) =>
            sinks.reduce((mw, curve) => mw + curve[i][k], 0) -
            sources.reduce((mw, curve) => mw + curve[i][k], 0),
        )
        .find((mw) => differs(mw, 0));
      if (missing !== undefined)
        yield violation(subject, i, 'balance', `load less supply and shortfall is ${shown(missing)} MW`);
    }
    if (!plan.steps) yield* isSmooth(subject, 'the load', loadMw);
  }
}

export function* checkCables(system: System, plan: Plan): Generator<Violation> {
  for (const { id, maxMw, rampUpMwPerMin, rampDownMwPerMin } of system.cables) {
    const subject = { name: `cables.${id}`, knots: plan.knots };
    const { mw } = plan.cables[id];
    yield* staysWithin(subject, 'limit', 'the flow in MW', mw, -maxMw, maxMw);
    const ramps = (plan.steps ? stepSlopes : slopes)(subject, mw);
    yield* staysWithin(subject, 'ramp', 'the ramp in MW/min', ramps, -rampDownMwPerMin, rampUpMwPerMin);
    if (!plan.steps) yield* isSmooth(subject, 'the flow', mw);
  }
}
