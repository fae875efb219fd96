import { createRequire } from 'node:module';
import type { Highs, ModelData } from 'highs';
import type { Backend, Basis } from './backend.js';
import type { Milp } from './builder.js';
import { loadWasmApi } from './wasm-api.js';
import { WasmModel } from './wasm-model.js';

/** Whether two LPs differ in nothing but their columns' bounds, as the nodes of one tree do. */
function isSibling(one: Milp, other: Milp): boolean {
  return (['values', 'cost', 'rowLower', 'rowUpper'] as const).every((key) => one[key] === other[key]);
}

export async function openWasm(): Promise<Backend> {
  const api = await loadWasmApi();
  /** The latest LP stays loaded for its siblings. Those share its very arrays, so no other request can meet it. */
  let loaded: { model: WasmModel; lp?: Milp; basis?: Basis } | undefined;
  return {
    name: 'wasm',
    async run(milp, options, start, read) {
      const integer = milp.integrality.includes(1);
      const kept = !integer && start.basis && loaded?.lp && isSibling(loaded.lp, milp) ? loaded : undefined;
      if (!kept) loaded?.model.dispose();
      const model = kept?.model ?? new WasmModel(api);
      const own: NonNullable<typeof loaded> = { model };
      loaded = own;
      model.setOptions(options);
      if (kept?.lp) model.changeBounds(kept.lp, milp);
      else model.pass(milp);
      if (start.basis && start.basis !== kept?.basis) model.setBasis(start.basis);
      else if (!start.basis && start.values) model.setSolution(start.values);
      const modelStatus = model.run();
      if (!integer) own.lp = milp;
      return read({
        modelStatus,
        info: (name) => model.info(name),
        solution() {
          const solution = model.solution(milp);
          own.basis = solution.basis;
          return solution;
        },
      });
    },
  };
}

/** The model as an MPS file, written by HiGHS. */
export async function toMps(
  milp: Milp,
  names: Pick<ModelData, 'colNames' | 'rowNames'>,
): Promise<Uint8Array> {
  const highs: Highs = await createRequire(import.meta.url)('highs')();
  const shape = { numCols: milp.cost.length, numRows: milp.rowLower.length };
  const data: ModelData = {
    ...shape,
    ...names,
    offset: milp.offset,
    colCost: milp.cost,
    colLower: milp.columnLower,
    colUpper: milp.columnUpper,
    rowLower: milp.rowLower,
    rowUpper: milp.rowUpper,
    matrix: { format: 'csr', ...shape, starts: milp.starts, indices: milp.indices, values: milp.values },
    integrality: milp.integrality.includes(1) ? milp.integrality : undefined,
  };
  return highs.withModel(data, (model) => model.exportModel('mps'));
}
