// What a user's file may come to. Each is far above real use, and low enough to be refused before it costs much.
const MB = 2 ** 20;

export const LIMITS = {
  /** A table, on disk and unpacked. A year of all NYISO's zones is 56 MB. */
  tableBytes: 128 * MB,
  tableRows: 3_000_000,
  tableCells: 30_000_000,
  /** All that one archive or workbook unpacks to. */
  archiveBytes: 512 * MB,
  archiveMembers: 10_000,
  /** Archives within archives. */
  archiveDepth: 3,
  /** The 5-minute samples of one series: 38 years. */
  seriesSamples: 4_000_000,
  /** Of JSON and XML. */
  nesting: 32,
  yamlBytes: 16 * MB,
  yamlDepth: 32,
  yamlAliases: 10_000,
  /** With every alias written out. */
  yamlValues: 2_000_000,
  /** A plan is read as one string, and Node's longest is 512 MB. */
  planBytes: 500 * MB,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / MB)} MB`;
}
