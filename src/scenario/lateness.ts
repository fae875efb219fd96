/** How long a frame waits for a missing sample by default. The command line's help shows it without loading the schema. */
export const LATENESS_MINUTES = 10;
