import { reasonFor, rowsMarked } from '../study/people.js';
import type { Marker } from '../study/reading.js';
import { symbolKey } from '../table/names.js';
import { platformsOf, REVOKED } from '../table/platforms.js';
import type { Table } from '../table/table.js';
import { counted, quote } from '../text.js';

/** The cells by which this table's platform marks previews, spam and people who withdrew. */
export function findMarkers(table: Table): Marker[] {
  const revoked = { column: null, cell: REVOKED };
  const markers: Marker[] = table.mayHold(REVOKED) ? [revoked] : [];
  for (const [key, pattern] of platformsOf(table.names).flatMap(
    (platform) => platform.markers ?? [],
  )) {
    for (const column of table.columns.filter((column) => symbolKey(table.names[column]) === key)) {
      const cells = new Set(table.distinct(column).texts.filter((cell) => pattern.test(cell)));
      markers.push(...[...cells].map((cell) => ({ column: table.names[column], cell })));
    }
  }
  const doubtful = markers.filter((marker) => reasonFor(table, marker) === undefined);
  for (const marker of doubtful) {
    table.warn(
      `${table.name} has ${counted(rowsMarked(table, marker).length, 'row')} marked ${quote(marker.cell)}, ` +
        'which bfm keeps. Remove any that should take no part.',
    );
  }
  return markers.filter((marker) => !doubtful.includes(marker));
}
