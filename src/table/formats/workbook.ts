// Opens a workbook with SheetJS, which by itself bounds neither its memory nor what it prints.

import { Console } from 'node:console';
import { PassThrough } from 'node:stream';
import { inflateRawSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { InputError } from '../../errors.js';
import { sum } from '../../math/pool.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { Source } from '../source.js';
import { refuseForeignZip } from './foreign.js';

/** Stands for a carriage return while SheetJS has the text. Unicode keeps it for such uses. */
export const CARRIAGE_RETURN = '\ufdd0';
/** Likewise marks the place where a text that starts in the cell's own font goes on in another. */
export const FONT_CHANGE = '\ufdd1';
const EXCEL_COLUMNS = 16_384;
/** SheetJS gives each number format an id up to this while any is free, and forgets the others. */
const LAST_FORMAT_ID = 392;
const OPTIONS = { dense: true, sheetStubs: true, cellNF: true, cellText: false, cellHTML: false };

/** The parts of a zip file, or the streams of an .xls file. */
interface Parts {
  readonly FullPaths: readonly string[];
  readonly FileIndex: readonly { content?: Buffer; data?: string }[];
}

type Styles = Partial<{ CellXf: { numFmtId: number }[]; NumberFmt: string[] }>;

/** What SheetJS exports without types. */
const { CFB, parse_zip } = XLSX as unknown as {
  CFB: { parse(bytes: Buffer, options: object): Parts; utils: { use_zlib(zlib: object): void } };
  parse_zip: (parts: Parts, options: XLSX.ParsingOptions) => XLSX.WorkBook & { Styles: Styles };
};

export function openWorkbook(source: Source): XLSX.WorkBook {
  const { name, bytes } = source;
  // SheetJS prints its complaints about a file, which must not end up in bfm's output.
  const { console } = globalThis;
  globalThis.console = new Console(new PassThrough());
  try {
    const parts = unpack(name, bytes);
    refuseForeignZip(source, parts.FullPaths);
    // An .xls file with no Workbook stream is locked, or is so old that its text needs a code page.
    const startsLikeXls = bytes[0] === 0xd0;
    const isReadableXls =
      startsLikeXls && parts.FullPaths.some((path) => /\/workbook$/i.test(path));
    return isReadableXls ? XLSX.read(bytes, { ...OPTIONS }) : parseXlsx(name, parts);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') checkLimit(name, 'workbookBytes', Infinity);
    throw new InputError(
      `${name} is not a readable .xlsx or .xls workbook, or has a password. Save it as plain .xlsx or CSV.`,
    );
  } finally {
    globalThis.console = console;
  }
}

/** The sizes in a zip file may lie, so SheetJS is lent an inflater that stops at the limit. */
function unpack(name: string, bytes: Buffer): Parts {
  let room: number = LIMITS.workbookBytes;
  // SheetJS calls these members of Node's zlib.InflateRaw, so their names are fixed.
  class InflateRaw {
    bytesRead = 0;
    _processChunk(input: Buffer): Buffer {
      const result: unknown = inflateRawSync(input, { info: true, maxOutputLength: room + 1 });
      const { buffer, engine } = result as { buffer: Buffer; engine: { bytesWritten: number } };
      this.bytesRead = engine.bytesWritten;
      room -= buffer.length;
      return buffer;
    }
  }
  CFB.utils.use_zlib({ InflateRaw });
  const parts = CFB.parse(bytes, {});
  const sizes = parts.FileIndex.map(({ content }) => content?.length ?? 0);
  checkLimit(name, 'workbookBytes', sum(sizes));
  return parts;
}

// In a workbook's XML, <c> is a cell, <v> its value and <f> its formula. <t> is a text, within a shared
// string <si> or an inline one <is>, and <r> is a run of text in one font.

/** A regular expression in which each tag may have a namespace prefix, so <c> also matches <x:c>. */
const tags = (pattern: string) => RegExp(pattern.replace(/<\/?(?=[a-z])/g, '$&(?:\\w+:)?'), 'g');
/** A cell's formula, if it has one: `<f>A1*2</f>`. */
const FORMULA = '(?:<f\\b[^<>]*>(?:[^<>]*</f>)?\\s*)?';
/** A number and the start of its closing tag: `-1.5E3</`. */
const NUMBER = '\\s*[-+]?[\\d.]*(?:[eE][-+]?\\d+)?\\s*</';
/** The start of `<si><t>plain</t><r>…`. */
const TEXT_BEFORE_RUNS = tags('((?:<si>|<is>)\\s*)(<t\\b[^<>]*>[^<]*)(</t>)(?=\\s*<r[\\s>])');

/** Where SheetJS would misread valid XML or choke on it, it is given an equivalent. */
function mendXml(xml: string): string {
  const isDefined = (id: string) => tags(`<numFmt [^<>]*${id}`).test(xml);
  return (
    xml
      // <si/> becomes <si></si>. SheetJS passes over such a string or row, which moves all that
      // follow, and reads past the end of a <t/>.
      .replace(/<((?:\w+:)?(?:si|row|t))\b([^<>]*)\/>/g, '<$1$2></$1>')
      // <![CDATA[a<b]]> becomes a&lt;b. SheetJS drops such sections from a text in several fonts.
      .replace(/<!\[CDATA\[(.*?)\]\]>/gs, (_, text: string) =>
        text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
      )
      // A plain text before runs becomes a run too. SheetJS would otherwise ignore the runs.
      .replace(TEXT_BEFORE_RUNS, `$1<r>$2&#${FONT_CHANGE.charCodeAt(0)};$3</r>`)
      // Links, and blanks such as <c r="B2" s="1"/>, are removed. SheetJS would make a cell for each
      // blank, and for each address in a link's range.
      .replace(tags('<hyperlink [^<>]*>|<c r=[^<>]*/>(?=\\s*(?:<c r=|</row>))'), '')
      // A cell with no value loses its type, as in <c t="str"><f>A1</f></c>. SheetJS would invent one.
      .replace(tags(` t="(?:str|b|d|e)"(?=[^<>]{0,99}(?:/>|>\\s*${FORMULA}</c>))`), '')
      // A value that is no number, such as <v>1,5</v>, is marked as text. SheetJS would read that as
      // 1, and would lose ISO dates and newer errors.
      .replace(tags(`<c\\b[^<>]*(?=>\\s*${FORMULA}<v>(?!${NUMBER}|true|false))`), '$& t="str"')
      // SheetJS lacks the formats for dates and times that are built into Excel in Asia (27 to 36, 50
      // to 58 and 71 to 81). They become h:mm:ss, from which sheet.ts reads either.
      .replace(/numFmtId="(?:2[7-9]|3[0-6]|5[0-8]|7[1-9]|8[01])"/g, (id) =>
        isDefined(id) ? id : 'numFmtId="21"',
      )
      // Carriage returns in a <t> are hidden. SheetJS turns CRLF into LF, which would rename a level
      // in a saved result.
      .replace(tags('<t(?: [^<>\r]*)?>(?=[^<]*(?:\n|&#))[^<]*'), (text) =>
        text.replace(/(?:\r|&#13;|&#xD;|_x000D_)/gi, `&#${CARRIAGE_RETURN.charCodeAt(0)};`),
      )
      // &#233; becomes the UTF-8 bytes of é. SheetJS garbles some characters that are written so.
      .replace(/&#(\d+|x[\da-f]+);/gi, (entity, digits: string) => {
        const character = Buffer.from(String.fromCodePoint(Number(`0${digits}`)));
        return character.length > 1 ? character.toString('latin1') : entity;
      })
  );
}

/** From the XML alone. Other parts would lead SheetJS to formats that nothing here guards. */
function parseXlsx(name: string, { FullPaths, FileIndex }: Parts): XLSX.WorkBook {
  // SheetJS takes a file with manifest.xml or objectdata.xml for OpenDocument.
  const isKept = (_: unknown, k: number) =>
    /(?<!manifest|objectdata)\.(xml|rels)$/i.test(FullPaths[k]);
  const parts = FileIndex.filter(isKept).map((part) => {
    // SheetJS takes UTF-8 as a string of its bytes.
    const firstByte = part.content?.[0] ?? 0;
    const utf16 = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[firstByte];
    const utf8 = utf16 ? Buffer.from(new TextDecoder(utf16).decode(part.content)) : part.content;
    const xml = utf8?.toString('latin1') ?? '';
    checkExtent(name, xml);
    return { ...part, content: undefined, data: mendXml(xml) };
  });
  // Reading formulas is slow, and matters only where one has no value or 0.
  // This matches the end of a formula, unless a value other than <v>0</v> follows.
  const maybeUncalculated = tags('(?:</f>|<f [^<>]*/>)(?!\\s*<v>(?!0<)[^<])');
  const options = {
    ...OPTIONS,
    cellFormula: parts.some(({ data }) => maybeUncalculated.test(data)),
  };
  const book = parse_zip({ FullPaths: FullPaths.filter(isKept), FileIndex: parts }, options);
  const { CellXf = [], NumberFmt = [] } = book.Styles;
  const hasLostFormat = CellXf.some(({ numFmtId: id }) => id > LAST_FORMAT_ID && id in NumberFmt);
  if (!hasLostFormat) return book;
  throw new InputError(
    `${name} has too many number formats for bfm to tell which cells are dates or money. Save the sheet as CSV.`,
  );
}

/** SheetJS gives each row room up to its last cell, so every sheet is measured before any is built. */
function checkExtent(name: string, xml: string): void {
  const hasHugeText = tags('<t\\b[^<>]*>[^<]{1000000}').test(xml);
  if (hasHugeText) checkLimit(name, 'cellBytes', Infinity);
  if (!xml.includes('sheetData')) return;
  // Matches <row r="7" and <c r="B7", but no blank <c r="B7"/>. Without an address, each is the next.
  const rowsAndCells = tags(`(?:(<row)|<c(?! r=[^<>]*/>))\\b(?:[^<>]*? r=["']([A-Z]*)(\\d+))?`);
  let row = 0;
  let column = 0;
  let cellsAbove = 0;
  for (const [, isRow, letters, digits] of xml.matchAll(rowsAndCells)) {
    const next = digits ? Number(digits) : row + (isRow ? 1 : 0);
    if (next !== row) {
      cellsAbove += column;
      row = next;
      column = 0;
    }
    if (!isRow) column = letters ? XLSX.utils.decode_col(letters) + 1 : column + 1;
    checkLimit(name, 'rows', row);
    checkLimit(name, 'cells', cellsAbove + column);
    if (column > EXCEL_COLUMNS) checkLimit(name, 'columns', column);
  }
}
