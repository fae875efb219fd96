import { type Fault, type KeyPath, suggestion } from './faults.js';
import { positionIn } from './positions.js';

/** The fault of an id that none of the items has. `kind` says what they are. */
export function* unknownId(
  path: KeyPath,
  id: string | undefined,
  kind: string,
  items: readonly { id: string }[],
): Generator<Fault> {
  if (id === undefined || positionIn(items, id) >= 0) return;
  const known = items.map((item) => item.id);
  yield { path, message: `unknown ${kind} "${id}"; ${suggestion(id, known)}` };
}
