import { InputError, messageOf } from '../support/errors.js';
import { openAddon } from './addon.js';
import type { Backend, BackendChoice } from './backend.js';
import { openWasm } from './wasm.js';

/** The addon is the quicker on a MILP. Only `highs` takes a basis, which makes it far the quicker on a run of LPs. */
function combined(addon: Backend, wasm: Backend): Backend {
  return {
    name: 'addon',
    run: (milp, ...rest) => (milp.integrality.includes(1) ? addon : wasm).run(milp, ...rest),
  };
}

/** `auto` takes both where the addon loads. */
export async function openBackend(choice: BackendChoice): Promise<Backend> {
  if (choice === 'wasm') return openWasm();
  let addon: Backend;
  try {
    addon = openAddon();
  } catch (cause) {
    if (choice === 'auto') return openWasm();
    const reason = messageOf(cause).split('\n')[0];
    throw new InputError(`highs-addon does not load here (${reason}); use --backend wasm or auto`, { cause });
  }
  return choice === 'addon' ? addon : combined(addon, await openWasm());
}
