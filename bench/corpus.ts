// The search on the recorded requests: against another checkout, and without each of its moves.
import { futureCost } from '../src/scenario/system.js';
import type { Schedule } from '../src/scheduler/schedule.js';
import type { Move } from '../src/scheduler/search/move.js';
import { DEFAULT_GAP } from '../src/scheduler/search/policy.js';
import type { ScheduleRequest } from '../src/scheduler/search/scheduling.js';
import { total } from '../src/support/numbers.js';
import { percent } from './cells.js';
import type { Part } from './part.js';
import { BASELINE, built, corpusRequests, ROOT } from './record.js';

/** Nothing for a request that gets no plan. */
async function searchOf(root: string): Promise<(request: ScheduleRequest) => Promise<Schedule | undefined>> {
  const { schedule } = await built<typeof import('../src/scheduler/schedule.js')>(
    root,
    'scheduler/schedule.js',
  );
  const wasm = await (await built<typeof import('../src/solver/wasm.js')>(root, 'solver/wasm.js')).openWasm();
  return async (request) => {
    const result = await schedule(wasm, request);
    return result.status === 'planned' ? result : undefined;
  };
}

/** How much dearer a plan is than another of the same request, in that request's gaps. */
function lossInGaps(
  { problem, gap }: ScheduleRequest,
  plan: Schedule | undefined,
  other: Schedule | undefined,
): number {
  if (!plan || !other) return plan === other ? 0 : plan ? -Infinity : Infinity;
  const opening = futureCost(
    problem.system,
    problem.opening.hydro.map(({ volumeMm3 }) => volumeMm3),
  );
  const cost = Math.min(Math.abs(other.objective), Math.abs(other.objective - opening));
  return (plan.objective - other.objective) / ((gap || DEFAULT_GAP) * cost);
}

export const corpus: Part = async function* () {
  yield [
    'Group',
    'Requests',
    "Time, against the baseline's",
    'Mean loss, gaps',
    'Worst loss, gaps',
    'Worst gap',
    "The baseline's",
  ];
  const searches = [await searchOf(ROOT), await searchOf(BASELINE)];
  const all: { loss: number; results: (Schedule | undefined)[] }[] = [];
  function summed(label: string, runs: typeof all): (string | number)[] {
    const [seconds, gaps] = (['seconds', 'gap'] as const).map((key) =>
      [0, 1].map((side) => runs.map(({ results }) => results[side]?.[key] ?? 0)),
    );
    const losses = runs.map(({ loss }) => loss);
    return [
      label,
      runs.length,
      (total(seconds[0]) / total(seconds[1])).toFixed(2),
      ...[total(losses) / runs.length, Math.max(...losses)].map((loss) => loss.toFixed(2)),
      ...gaps.map((side) => percent(Math.max(...side), 2)),
    ];
  }
  for (const [group, requests] of await corpusRequests()) {
    for (const read of requests) {
      const results = [await searches[0](read()), await searches[1](read())];
      all.push({ loss: lossInGaps(read(), results[0], results[1]), results });
    }
    yield summed(group, all.slice(-requests.length));
  }
  yield summed('All', all);
};

/** A move is left out only of the requests in which it changed the best plan, since it cannot matter to the others. */
export const moves: Part = async function* () {
  yield ['Without', 'Requests that it improved', 'Mean loss, gaps', 'Worst loss, gaps'];
  const search = await searchOf(ROOT);
  const { MOVES } = await built<{ MOVES: Record<string, Move> }>(ROOT, 'scheduler/search/moves/all.js');
  const losses = new Map(Object.keys(MOVES).map((name) => [name, [] as number[]]));
  for (const read of [...(await corpusRequests()).values()].flat()) {
    const whole = await search(read());
    const gains = whole?.trace.filter(({ best }, n, trace) => best !== trace[n - 1]?.best) ?? [];
    for (const name of new Set(gains.map(({ move }) => move.split(' by ')[0]))) {
      // Every other move starts from these.
      if (['carried', 'units'].includes(name)) continue;
      const move = MOVES[name];
      MOVES[name] = () => undefined;
      losses.get(name)?.push(lossInGaps(read(), await search({ ...read(), seconds: 30 }), whole));
      MOVES[name] = move;
    }
  }
  for (const [name, own] of losses)
    yield own.length > 0
      ? [name, own.length, (total(own) / own.length).toFixed(2), Math.max(...own).toFixed(2)]
      : [name, 0, '', ''];
};
