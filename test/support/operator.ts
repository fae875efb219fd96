import { plant, unit, waterWorth, writeScenario } from './scenarios.js';

/** A system operator who calls two products from fuel, water, wind and a solar tower. */
export const operatorScenario = (name) =>
  writeScenario({
    name,
    system: {
      thermal: [
        unit('gas', {
          minMw: 10,
          startupSteps: [{ afterMinutes: 60, startupCost: 90 }],
          initial: { on: false },
        }),
      ],
      hydro: [plant('dam')],
      cuts: waterWorth({ dam: 40 }),
      renewables: [
        { id: 'roofs', area: 'a', maxMw: 20, mustTake: true },
        { id: 'mirrors', area: 'a', maxMw: 30, charges: 'salt' },
      ],
      batteries: [{ id: 'salt', area: 'a', maxMw: 10, maxChargeMw: 0, maxMwh: 20, initialMwh: 2 }],
      reserves: [
        { id: 'quick', direction: 'up', requiredMw: (h) => (h < 0.5 ? 2 : 4), responseMinutes: 5 },
        { id: 'back', direction: 'down', requiredMw: 3 },
      ],
    },
    load: { a: (h) => 90 + 25 * Math.sin(2 * h) + 4 * Math.sin(23 * h) },
    renewable: { roofs: (h) => 10 + 5 * Math.sin(3 * h), mirrors: (h) => 12 + 10 * Math.sin(5 * h) },
    callReserve: true,
    balancing: { upPerMwh: 30, downPerMwh: 20 },
    schedules: { steps15: false },
    forecast: 'learned',
    replanMinutes: 15,
    hours: 1,
    span: [-26, 6],
    horizon: { hours: 3 },
  });
