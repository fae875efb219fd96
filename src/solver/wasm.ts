import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import type { Backend } from './backend.js';

export async function openWasm(): Promise<Backend> {
  const highs: Highs = await createRequire(import.meta.url)('highs')();
  return {
    name: 'wasm',
    async run(milp, options, start, read) {
      const shape = { numCols: milp.cost.length, numRows: milp.rowLower.length };
      const integer = milp.integrality.includes(1);
      const model = highs.createModel();
      try {
        model.options.set(options);
        model.passModel({
          ...shape,
          offset: milp.offset,
          colCost: milp.cost,
          colLower: milp.columnLower,
          colUpper: milp.columnUpper,
          rowLower: milp.rowLower,
          rowUpper: milp.rowUpper,
          matrix: {
            format: 'csr',
            ...shape,
            starts: milp.starts,
            indices: milp.indices,
            values: milp.values,
          },
          integrality: integer ? milp.integrality : undefined,
        });
        if (start.values) model.setSolution({ colValue: start.values });
        if (start.basis) model.setBasis(start.basis);
        // The raw call reports a failed run through the model status instead of throwing.
        model.raw.run();
        return read({
          modelStatus: model.getModelStatus(),
          info: (name) => Number(model.info.get(name)),
          solution() {
            const { colValue, rowDual } = model.getSolution();
            return { values: colValue, duals: rowDual, basis: integer ? undefined : model.getBasis() };
          },
        });
      } finally {
        model.dispose();
      }
    },
  };
}
