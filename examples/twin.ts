// Solves a scenario once, and then runs the twin on an observable of samples.
//
//   npx hydrotwin init valley
//   npx tsx examples/twin.ts valley/scenario.yaml
import { loadScenario, readInputs, solve, type TwinInput, twin } from 'hydrotwin';
import { from, lastValueFrom, type Observable, tap } from 'rxjs';

const scenario = loadScenario(process.argv[2] ?? 'scenario.yaml');

const { objective } = await solve(scenario);
console.log(`One plan, knowing the load, costs ${objective.toFixed(0)}.`);

// Put your own feed here: any observable of such as { series: 'load.town', time: new Date(), value: 52.3 }.
const samples: Observable<TwinInput> = from(readInputs(scenario));

const { totals } = await lastValueFrom(
  samples.pipe(
    twin(scenario),
    tap(({ time, imbalances }) => {
      const areas = imbalances
        .filter(({ schedule }) => schedule === 'continuous')
        .map(({ area, mw }) => `${area} ${mw.toFixed(2)} MW`);
      console.log(`${new Date(time).toISOString()}  ${areas.join(', ')}`);
    }),
  ),
);

console.log(`${totals.steps} plans and ${totals.fallbacks} fallbacks. Imbalance in MWh:`);
console.log(JSON.stringify(totals.imbalanceMwh));
