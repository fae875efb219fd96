import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { wholeMilp } from '../../scheduler/model/model.js';
import { namesOf } from '../../scheduler/model/names.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { Places } from '../../solver/places.js';
import { toMps } from '../../solver/wasm.js';
import { InputError, messageOf } from '../../support/errors.js';

/** Writes the whole MILP of a problem. With `exactBalance` it forbids shortfall, and otherwise prices it. */
export async function exportMps(problem: Problem, exactBalance: boolean, file: string): Promise<void> {
  const places = new Places();
  const milp = wholeMilp(problem, exactBalance, places);
  // The contradiction is in no row, so the file would be that of another, feasible problem.
  if (milp.contradictory) {
    throw new InputError(
      '--export-mps: the initial state lies outside the limits, so the model has no solution; solve without the flag to see where',
    );
  }
  const [colNames, rowNames] = [places.columns, places.rows].map((all) => namesOf(problem.system, all));
  const mps = await toMps(milp, { colNames, rowNames });
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, mps);
  } catch (cause) {
    throw new InputError(`--export-mps ${file}: cannot write there (${messageOf(cause)})`, { cause });
  }
}
