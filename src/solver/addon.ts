import { createRequire } from 'node:module';
import type { Backend } from './backend.js';

/** The part of `highs-addon` in use. The package is optional, so its own types may be absent. */
interface AddonSolver {
  setOption(name: string, value: boolean | number | string): void;
  passModel(model: object): void;
  setSolution(solution: { columnValues: Float64Array }): void;
  run(done: (error: Error | null) => void): void;
  getModelStatus(): number;
  getInfo(): Record<string, number>;
  getSolution(): { columnValues: Float64Array; rowDualValues: Float64Array };
  clear(): void;
  zeroAllClocks(): void;
}

/** Throws if the native library cannot be loaded on this system. */
export function openAddon(): Backend {
  const { Solver }: { Solver: new () => AddonSolver } = createRequire(import.meta.url)('highs-addon');
  // The garbage collector cannot see a solver's native memory, so one solver serves every run.
  const solver = new Solver();
  return {
    name: 'addon',
    async run(milp, options, start, read) {
      try {
        for (const [name, value] of Object.entries({ ...options, threads: 1 })) solver.setOption(name, value);
        solver.passModel({
          isMaximization: false,
          columnCount: milp.cost.length,
          columnTypes: milp.integrality.includes(1) ? milp.integrality : undefined,
          columnLowerBounds: milp.columnLower,
          columnUpperBounds: milp.columnUpper,
          objectiveOffset: milp.offset,
          objectiveLinearWeights: milp.cost,
          rowCount: milp.rowLower.length,
          rowLowerBounds: milp.rowLower,
          rowUpperBounds: milp.rowUpper,
          weights: { offsets: milp.starts, indices: milp.indices, values: milp.values },
        });
        if (start.values) solver.setSolution({ columnValues: start.values });
        // The addon calls a reached limit a failure and infeasibility a success. Only the status tells.
        await new Promise((resolve) => solver.run(resolve));
        const info = solver.getInfo();
        return read({
          modelStatus: solver.getModelStatus(),
          info: (name) => Number(info[name]),
          solution() {
            const { columnValues, rowDualValues } = solver.getSolution();
            return { values: columnValues, duals: rowDualValues };
          },
        });
      } finally {
        solver.clear();
        solver.zeroAllClocks();
      }
    },
  };
}
