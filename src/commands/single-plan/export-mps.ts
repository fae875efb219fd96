import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { wholeMilp } from '../../scheduler/model/model.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { toMps } from '../../solver/wasm.js';
import { InputError, messageOf } from '../../support/errors.js';

export async function exportMps(problem: Problem, file: string): Promise<void> {
  const milp = wholeMilp(problem);
  // The contradiction is in no row, so the file would be that of another, feasible problem.
  if (milp.contradictory) {
    throw new InputError(
      '--export-mps: the load or the initial state lies outside the limits, so the model has no solution; solve without the flag to see where',
    );
  }
  const mps = await toMps(milp);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, mps);
  } catch (cause) {
    throw new InputError(`--export-mps ${file}: cannot write there (${messageOf(cause)})`, { cause });
  }
}
