// Hands an MPS file to HiGHS with its default settings, and prints what came of it.
// node highs-alone.mjs wasm|addon FILE GAP SECONDS, or: node highs-alone.mjs relaxation FILE.gz
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';

const require = createRequire(import.meta.url);
const [job, file, gap, seconds] = process.argv.slice(2);
const options = { output_flag: false, mip_rel_gap: Number(gap), time_limit: Number(seconds) };

const FEASIBLE = 2;

function reached(solutionStatus, objective, gap) {
  return solutionStatus === FEASIBLE ? { objective, gap } : { objective: null, gap: null };
}

const jobs = {
  /** The seconds of three runs of the LP relaxation. */
  async relaxation() {
    const highs = await require('highs')();
    const data = gunzipSync(readFileSync(file));
    return [1, 2, 3].map(() =>
      highs.withModel({ format: 'mps', data }, (model) => {
        model.options.set({ output_flag: false });
        model.clearIntegrality();
        const began = performance.now();
        model.run();
        return (performance.now() - began) / 1000;
      }),
    );
  },
  async wasm() {
    const model = (await require('highs')()).createModel({ format: 'mps', data: readFileSync(file) });
    model.options.set(options);
    model.run();
    return reached(
      model.info.get('primal_solution_status'),
      model.getObjectiveValue(),
      model.info.get('mip_gap'),
    );
  },
  async addon() {
    const solver = new (require('highs-addon').Solver)();
    for (const [name, value] of Object.entries(options)) solver.setOption(name, value);
    await new Promise((resolve) => solver.readModel(file, resolve));
    await new Promise((resolve) => solver.run(resolve));
    const info = solver.getInfo();
    return reached(info.primal_solution_status, info.objective_function_value, info.mip_gap);
  },
};

process.stdout.write(JSON.stringify(await jobs[job]()));
