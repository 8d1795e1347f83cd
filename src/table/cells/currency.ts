import { InputError } from '../../errors.js';
import { quote } from '../../text.js';
import type { NumberScan } from './number-column.js';
import { parseNumber } from './numbers.js';
import type { Table } from '../table.js';

/** Signs that are in use beside those that Intl knows. */
const LOCAL_SIGNS: Partial<Record<string, string>> = { CHF: 'Fr', CNY: '元', JPY: '円', TWD: '元' };

/** The last word of a name such as "bid (JPY)" or "cost_eur". Most codes in lower case are words. */
const LAST_WORD = /(?<!\p{L})(?!ALL|TOP)([A-Z]{3}|usd|eur|gbp|jpy|[A-Z]{0,3}\p{Sc})[)\]]?$/u;

/** Whether a sign can stand for an ISO currency: $ for USD or CAD, but NT$ for neither. */
export function mayMean(written: string, code: string): boolean {
  const [usual, narrow] = (['symbol', 'narrowSymbol'] as const).map((currencyDisplay) =>
    (0)
      .toLocaleString('en', { style: 'currency', currency: code, currencyDisplay })
      .replace(/[\d.\s]/g, ''),
  );
  const qualified = [1, 2, 3].flatMap((length) => [
    code.slice(0, length) + narrow,
    narrow + code.slice(0, length),
  ]);
  return [code, usual, narrow, LOCAL_SIGNS[code], ...qualified].includes(
    written.replace(/\.$/, ''),
  );
}

/** The bids' currency, as the cells, a column named currency or the header put it most exactly. */
export function findCurrency({ table, column, formatted }: NumberScan, bidders: readonly number[]) {
  const signs = new Set([...formatted.values()].map((reading) => reading.currencyAsWritten));
  for (const text of [statedCurrency(table, bidders), LAST_WORD.exec(table.names[column])?.[1]]) {
    signs.add(text && parseNumber(`1 ${text.toUpperCase()}`)?.currencyAsWritten);
  }
  const written = [...signs]
    .filter((sign) => sign !== undefined)
    .sort((a, b) => b.length - a.length);
  const code = written.find((sign) => /^[A-Z]{3}$/.test(sign));
  const foreign = written.find((sign) =>
    code ? !mayMean(sign, code) : !written[0].includes(sign),
  );
  if (foreign === undefined) return code ?? written.at(0);
  throw new InputError(
    `${table.name} mixes currencies: its bids are marked both ${quote(code ?? written[0])} and ${quote(foreign)}, ` +
      'in their cells, their header or the currency column. Correct the one that is wrong.',
  );
}

function statedCurrency(table: Table, bidders: readonly number[]): string | undefined {
  const column = table.find('currency');
  if (column === undefined) return undefined;
  const currencyOf = (row: number) => table.text(row, column).toUpperCase();
  const named = bidders.filter(currencyOf);
  const foreign = named.find((row) => currencyOf(row) !== currencyOf(named[0]));
  if (foreign === undefined) return named.length > 0 ? currencyOf(named[0]) : undefined;
  throw new InputError(
    `${table.name} mixes currencies: ${table.sample(named[0], column)} and ` +
      `${table.sample(foreign, column)}. Convert the bids to one, and remove that column.`,
  );
}
