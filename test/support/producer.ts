import { plant, unit, waterWorth, writeScenario } from './scenarios.js';

const turbine = (id) => ({
  id,
  minMw: 10,
  startupCost: 20,
  startMinutes: 5,
  efficiency: [{ m3s: [10, 30, 40], fraction: [0.85, 0.93, 0.91] }],
});

export const spotPrice = (h) => [25, 70, 45, 20][Math.floor(2 * h + 400) % 4];

/** A producer with no load, a block market, a trade, two generators under a falling head, and limits that vary. */
export const producerScenario = (name, keys = {}) =>
  writeScenario({
    name,
    system: {
      thermal: [unit('gas', { maxMw: 20, costPerMwh: (h) => (h < 1 ? 60 : 40) })],
      hydro: [
        {
          ...{
            id: 'dam',
            area: 'a',
            maxMm3: 2,
            initialMm3: 1.5,
            dischargeTo: 'pond',
            maxBypassM3s: 5,
            bypassTo: 'pond',
          },
          ...{ levels: { mm3: [0, 2], m: [190, 200] }, tailwaterM: 100, tunnelLoss: 0.0005 },
          generators: [turbine('one'), turbine('two')],
          minFlowM3s: { seasons: { '01-01': 2, '06-01': 4 } },
        },
        plant('pond', { maxMm3: 5, initialMm3: 1, creekInflowM3s: (h) => 3 + Math.floor(Math.abs(h)) }),
      ],
      markets: [{ id: 'spot', area: 'a', stepMinutes: 30, spreadPerMwh: 1 }],
      cuts: waterWorth({ dam: 90, pond: 55 }),
    },
    price: { spot: { of: spotPrice, leadHours: 1 } },
    trades: { spot: { of: (h) => (h > 1 && h < 1.5 ? -30 : ''), leadHours: 0.5 } },
    balancing: { upPerMwh: 8, downPerMwh: 6 },
    schedules: { steps15: false, ramped: { shape: 'steps', stepMinutes: 30, rampMinutes: 10 } },
    forecast: 'learned',
    replanMinutes: 15,
    hours: 2,
    span: [-26, 6],
    horizon: { hours: 3 },
    ...keys,
  });
