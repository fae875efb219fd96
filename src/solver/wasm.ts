import { createRequire } from 'node:module';
import type { Highs, ModelData } from 'highs';
import type { Backend } from './backend.js';
import type { Milp } from './builder.js';

function loadHighs(): Promise<Highs> {
  return createRequire(import.meta.url)('highs')();
}

function modelData(milp: Milp): ModelData {
  const shape = { numCols: milp.cost.length, numRows: milp.rowLower.length };
  return {
    ...shape,
    offset: milp.offset,
    colCost: milp.cost,
    colLower: milp.columnLower,
    colUpper: milp.columnUpper,
    rowLower: milp.rowLower,
    rowUpper: milp.rowUpper,
    matrix: { format: 'csr', ...shape, starts: milp.starts, indices: milp.indices, values: milp.values },
    integrality: milp.integrality.includes(1) ? milp.integrality : undefined,
  };
}

export async function openWasm(): Promise<Backend> {
  const highs = await loadHighs();
  return {
    name: 'wasm',
    async run(milp, options, start, read) {
      const data = modelData(milp);
      return highs.withModel((model) => {
        model.options.set(options);
        model.passModel(data);
        if (start.basis) model.setBasis(start.basis);
        else if (start.values) model.setSolution({ colValue: start.values });
        // The raw call reports a failed run through the model status instead of throwing.
        model.raw.run();
        return read({
          modelStatus: model.getModelStatus(),
          info: (name) => Number(model.info.get(name)),
          solution() {
            const { colValue, rowDual } = model.getSolution();
            return {
              values: colValue,
              duals: rowDual,
              basis: data.integrality ? undefined : model.getBasis(),
            };
          },
        });
      });
    },
  };
}

/** The model as an MPS file, written by HiGHS. */
export async function toMps(milp: Milp): Promise<Uint8Array> {
  return (await loadHighs()).withModel(modelData(milp), (model) => model.exportModel('mps'));
}
