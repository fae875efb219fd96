import { InputError, messageOf } from '../support/errors.js';
import { openAddon } from './addon.js';
import type { Backend, BackendChoice } from './backend.js';
import { openWasm } from './wasm.js';

/** `auto` takes the addon where it loads. */
export async function openBackend(choice: BackendChoice): Promise<Backend> {
  if (choice === 'wasm') return openWasm();
  try {
    return openAddon();
  } catch (cause) {
    if (choice === 'auto') return openWasm();
    const reason = messageOf(cause).split('\n')[0];
    throw new InputError(`highs-addon does not load here (${reason}); use --backend wasm or auto`, { cause });
  }
}
