import { UNLIMITED } from './fields.js';
import type { Market } from './system.js';

export const TRADE_LIMITS = ['maxBuyMw', 'maxSellMw'] as const;

/** Whether the scenario gives a market that limit, as a number or as one that varies. */
export function hasLimit(market: Market, key: (typeof TRADE_LIMITS)[number]): boolean {
  return market[key] < UNLIMITED || market.varying?.[key] !== undefined;
}
