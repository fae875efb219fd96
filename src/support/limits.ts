// What a user's file may come to. Each is far above real use, and low enough to be refused before it costs much.
const MB = 2 ** 20;

export const LIMITS = {
  /** A table, on disk and unpacked. A year of all NYISO's zones is 56 MB. */
  tableBytes: 128 * MB,
  tableRows: 3_000_000,
  tableCells: 30_000_000,
  /** One line of a table. A year of 5-minute stamps side by side is 3 MB. */
  lineBytes: 8 * MB,
  /** All that one archive or workbook unpacks to. */
  archiveBytes: 512 * MB,
  archiveMembers: 10_000,
  /** Archives within archives. */
  archiveDepth: 3,
  /** The 5-minute samples of one series: 38 years. */
  seriesSamples: 4_000_000,
  /** The values, elements and attributes of a JSON or XML file. */
  documentValues: 5_000_000,
  /** Of JSON and XML, also in a workbook. */
  nesting: 32,
  yamlBytes: 16 * MB,
  yamlDepth: 32,
  yamlAliases: 10_000,
  /** As written, and with every alias written out. */
  yamlValues: 2_000_000,
  /** A system's areas, units and reserve products. Germany at its substations has 3,000. */
  systemParts: 30_000,
  /** The objects or connections of a SHOP case, or the modules of a JulES data set. */
  importParts: 3000,
  /** A SHOP case's objects times its steps, since any object may become a series. */
  shopCells: 20_000_000,
  /** The input of a netCDF file, unpacked. */
  netcdfBytes: 1024 * MB,
  /** With junctions. They are followed by recursion. */
  shopTunnels: 500,
  /** A plan is read as one string, and Node's longest is 512 MB. */
  planBytes: 500 * MB,
  /** What Node's heap holds of a plan. Each interval of each curve is a list of four numbers. */
  planLists: 20_000_000,
  planValues: 100_000_000,
  planKeys: 5_000_000,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / MB)} MB`;
}
