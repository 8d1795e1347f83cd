// A workbook stores bare numbers. Its formats say which of them are dates, money or codes.

import { parseNumber } from '../cells/numbers.js';
import type { Remark } from '../grid.js';
import { elements } from './xml.js';

export interface Shown {
  readonly text: string;
  readonly remark?: Remark;
}

export type CellFormat = (value: number) => Shown;

const DAY_MS = 86_400_000;
/** The serial number of 1970-01-01, in each of Excel's two calendars. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

/** Formats that a workbook names by number alone. Those for money take the reader's own currency. */
function builtIn(id: number): string {
  const isDate = [
    [14, 22],
    [27, 36],
    [45, 47],
    [50, 58],
    [71, 81],
  ].some(([first, last]) => id >= first && id <= last);
  return isDate ? 'yyyy' : id === 9 || id === 10 ? '0%' : '';
}

/** One for each cell style. */
export function readFormats(styles: string, is1904: boolean): CellFormat[] {
  const codes = new Map(
    elements(styles, 'numFmts/numFmt').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]),
  );
  return elements(styles, 'cellXfs/xf').map(({ numFmtId }) =>
    formatOf(codes.get(numFmtId) ?? builtIn(Number(numFmtId)), EPOCHS[is1904 ? 1904 : 1900]),
  );
}

/** To the 15 digits that Excel shows: a formula's 0.30000000000000004 is 0.3. */
export const general: CellFormat = (value) => ({
  text: String(Number.isInteger(value) ? value : Number(value.toPrecision(15))),
});

function formatOf(code: string, epoch: number): CellFormat {
  if (/^0{2,40}$/.test(code)) {
    return (value) => ({
      text: general(value).text.padStart(
        value >= 0 && Number.isInteger(value) ? code.length : 0,
        '0',
      ),
    });
  }
  const { pattern, literal } = takeApart(code);
  if (/[ymdhs]/i.test(pattern) && !/[#?]|^[^.]*0/.test(pattern)) {
    return (value) => {
      const date = new Date(Math.floor((value - epoch) * DAY_MS));
      return { text: date.toJSON() ? date.toJSON().replace('T00:00:00.000Z', '') : '#NUM!' };
    };
  }
  if (literal === '') return general;
  if (parseNumber(`1 ${literal}`)?.currency) {
    return (value) => ({ text: `${general(value).text} ${literal}` });
  }
  const remark = { unit: literal };
  return (value) => ({ ...general(value), remark });
}

/** The first section of a format code, as its placeholders and as the words written round them. */
function takeApart(code: string) {
  let [pattern, literal] = ['', ''];
  const tokens = /"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|E[+-]|(.)/gisu;
  for (const match of code.matchAll(tokens)) {
    const [quoted, escaped, currency, bare = ''] = [1, 2, 3, 4].map((group) => match.at(group));
    if (bare === ';') break;
    pattern += bare;
    literal += quoted ?? escaped ?? currency ?? bare.replace(/[\d#?.,@/]/, '');
  }
  return { pattern, literal: literal.replace(/^[\s()+,.-]+|[\s()+,–-]+$|,-/gu, '') };
}
