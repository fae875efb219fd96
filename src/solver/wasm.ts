import { createRequire } from 'node:module';
import type { Highs, Model, ModelData } from 'highs';
import type { Backend, Basis } from './backend.js';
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

/** Whether two LPs differ in nothing but their columns' bounds, as the nodes of one tree do. */
function isSibling(one: Milp, other: Milp): boolean {
  return (['values', 'cost', 'rowLower', 'rowUpper'] as const).every((key) => one[key] === other[key]);
}

function changeBounds(model: Model, from: Milp, { columnLower, columnUpper }: Milp): void {
  for (let column = 0; column < columnLower.length; column++)
    if (columnLower[column] !== from.columnLower[column] || columnUpper[column] !== from.columnUpper[column])
      model.raw.changeColBounds(column, columnLower[column], columnUpper[column]);
}

export async function openWasm(): Promise<Backend> {
  const highs = await loadHighs();
  /** The latest LP stays loaded for its siblings. Those share its very arrays, so no other request can meet it. */
  let loaded: { model: Model; lp?: Milp; basis?: Basis } | undefined;
  return {
    name: 'wasm',
    async run(milp, options, start, read) {
      const integer = milp.integrality.includes(1);
      const kept =
        !integer && start.basis && loaded?.lp && isSibling(loaded.lp, milp) ? { ...loaded } : undefined;
      if (!kept) loaded?.model.dispose();
      const model = kept?.model ?? highs.createModel();
      const own: NonNullable<typeof loaded> = { model };
      loaded = own;
      if (kept) model.zeroAllClocks();
      model.options.set(options);
      if (kept?.lp) changeBounds(model, kept.lp, milp);
      else model.passModel(modelData(milp));
      if (start.basis && start.basis !== kept?.basis) model.setBasis(start.basis);
      else if (!start.basis && start.values) model.setSolution({ colValue: start.values });
      // The raw call reports a failed run through the model status instead of throwing.
      model.raw.run();
      if (!integer) own.lp = milp;
      return read({
        modelStatus: model.getModelStatus(),
        info: (name) => Number(model.info.get(name)),
        solution() {
          const { colValue, rowDual } = model.getSolution();
          own.basis = integer ? undefined : model.getBasis();
          return { values: colValue, duals: rowDual, basis: own.basis };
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
  return (await loadHighs()).withModel({ ...modelData(milp), ...names }, (model) => model.exportModel('mps'));
}
