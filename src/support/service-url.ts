import { InputError } from './errors.js';

/** Checks a server's address. It may hold no secret, so it is safe to log; a rejected one is never echoed. */
export function serviceUrl(flag: string, text: string, protocols: readonly string[], secrets: string): URL {
  const full = text.includes('://') ? text : `${protocols[0]}://${text}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (!url?.hostname || !protocols.includes(url.protocol.slice(0, -1))) {
    throw new InputError(`${flag} must be a URL such as ${protocols[0]}://HOST:PORT`);
  }
  if (url.username || url.password || url.search)
    throw new InputError(`${flag} must hold no credentials; set ${secrets}`);
  return url;
}
