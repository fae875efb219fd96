import { fileURLToPath } from 'node:url';
import { LITERAL } from './cases.js';
import { measureJson, median } from './measure.js';

export const HIGHS_ALONE = fileURLToPath(new URL('highs-alone.mjs', import.meta.url));

/** L in seconds: the median of six solves in two processes. */
export async function measureUnit(): Promise<number> {
  const three = async (): Promise<number[]> =>
    (await measureJson<number[]>(process.execPath, [HIGHS_ALONE, 'relaxation', LITERAL])).result;
  return median([...(await three()), ...(await three())]);
}
