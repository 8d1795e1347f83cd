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
export const RETURN = '\ufdd0';
/** Likewise marks the place where a text that starts in the cell's own font goes on in another. */
export const FONT_CHANGE = '\ufdd1';
const EXCEL_COLUMNS = 16_384;
const LAST_FORMAT = 392;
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
  const { console } = globalThis;
  globalThis.console = new Console(new PassThrough());
  try {
    const parts = unpack(name, bytes);
    refuseForeignZip(source, parts.FullPaths);
    // Without this stream an .xls file is locked, or is so old that its text needs a code page.
    const isXls = bytes[0] === 0xd0 && parts.FullPaths.some((path) => /\/workbook$/i.test(path));
    return isXls ? XLSX.read(bytes, { ...OPTIONS }) : parseXlsx(name, parts);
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

/** Lets each tag of a pattern have a namespace prefix. */
const tags = (pattern: string) => RegExp(pattern.replace(/<\/?(?=[a-z])/g, '$&(?:\\w+:)?'), 'g');
const FORMULA = '(?:<f\\b[^<>]*>(?:[^<>]*</f>)?\\s*)?';
const NUMBER = '\\s*[-+]?[\\d.]*(?:[eE][-+]?\\d+)?\\s*</';
const TEXT_BEFORE_RUNS = tags('((?:<si>|<is>)\\s*)(<t\\b[^<>]*>[^<]*)(</t>)(?=\\s*<r[\\s>])');

/** Where SheetJS would misread valid XML or choke on it, it is given an equivalent. */
function mendXml(xml: string): string {
  const isDefined = (id: string) => tags(`<numFmt [^<>]*${id}`).test(xml);
  return (
    xml
      // It passes over an empty string or row, which moves all that follow, and overruns an empty text.
      .replace(/<((?:\w+:)?(?:si|row|t))\b([^<>]*)\/>/g, '<$1$2></$1>')
      // It drops the CDATA sections of a text in several fonts.
      .replace(/<!\[CDATA\[(.*?)\]\]>/gs, (_, text: string) =>
        text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
      )
      // It reads no further than a plain text, though runs in other fonts follow. It joins runs alone.
      .replace(TEXT_BEFORE_RUNS, `$1<r>$2&#${FONT_CHANGE.charCodeAt(0)};$3</r>`)
      // It makes a cell for each address of a link, and for each blank with a style.
      .replace(tags('<hyperlink [^<>]*>|<c r=[^<>]*/>(?=\\s*(?:<c r=|</row>))'), '')
      // It invents a value for a cell that has only a type, such as a formula never calculated.
      .replace(tags(` t="(?:str|b|d|e)"(?=[^<>]{0,99}(?:/>|>\\s*${FORMULA}</c>))`), '')
      // It reads 1,5 as 1, and loses ISO dates and newer errors. All of them are text.
      .replace(tags(`<c\\b[^<>]*(?=>\\s*${FORMULA}<v>(?!${NUMBER}|true|false))`), '$& t="str"')
      // It lacks the formats for dates and times that are built into Excel in Asia.
      .replace(/numFmtId="(?:2[7-9]|3[0-6]|5[0-8]|7[1-9]|8[01])"/g, (id) =>
        isDefined(id) ? id : 'numFmtId="21"',
      )
      // It turns CRLF into LF, which would rename a level in a saved result.
      .replace(tags('<t(?: [^<>\r]*)?>(?=[^<]*(?:\n|&#))[^<]*'), (text) =>
        text.replace(/(?:\r|&#13;|&#xD;|_x000D_)/gi, `&#${RETURN.charCodeAt(0)};`),
      )
      // It garbles some characters that are written by their numbers.
      .replace(/&#(\d+|x[\da-f]+);/gi, (entity, digits: string) => {
        const character = Buffer.from(String.fromCodePoint(Number(`0${digits}`)));
        return character.length > 1 ? character.toString('latin1') : entity;
      })
  );
}

/** From the XML alone. Other parts would lead SheetJS to formats that nothing here guards. */
function parseXlsx(name: string, { FullPaths, FileIndex }: Parts): XLSX.WorkBook {
  const isKept = (_: unknown, k: number) =>
    /(?<!manifest|objectdata)\.(xml|rels)$/i.test(FullPaths[k]);
  const parts = FileIndex.filter(isKept).map((part) => {
    // SheetJS takes UTF-8 as a string of its bytes.
    const wide = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[part.content?.[0] ?? 0];
    const utf8 = wide ? Buffer.from(new TextDecoder(wide).decode(part.content)) : part.content;
    const xml = utf8?.toString('latin1') ?? '';
    checkExtent(name, xml);
    return { ...part, content: undefined, data: mendXml(xml) };
  });
  // Reading formulas is slow, and matters only where one has no value or 0.
  const doubtful = tags('(?:</f>|<f [^<>]*/>)(?!\\s*<v>(?!0<)[^<])');
  const options = { ...OPTIONS, cellFormula: parts.some(({ data }) => doubtful.test(data)) };
  const book = parse_zip({ FullPaths: FullPaths.filter(isKept), FileIndex: parts }, options);
  // SheetJS gives each format an id up to LAST_FORMAT while any is free, and forgets the others.
  const { CellXf = [], NumberFmt = [] } = book.Styles;
  if (!CellXf.some(({ numFmtId: id }) => id > LAST_FORMAT && id in NumberFmt)) return book;
  throw new InputError(
    `${name} has too many number formats to tell its dates and money. Save the sheet as CSV.`,
  );
}

/** SheetJS gives each row room up to its last cell, so every sheet is measured before any is built. */
function checkExtent(name: string, xml: string): void {
  if (tags('<t\\b[^<>]*>[^<]{1000000}').test(xml)) checkLimit(name, 'cellBytes', Infinity);
  if (!xml.includes('sheetData')) return;
  const rowsAndCells = tags(`(?:(<row)|<c(?! r=[^<>]*/>))\\b(?:[^<>]*? r=["']([A-Z]*)(\\d+))?`);
  let [row, column, above] = [0, 0, 0];
  for (const [, isRow, letters, digits] of xml.matchAll(rowsAndCells)) {
    const next = digits ? Number(digits) : row + (isRow ? 1 : 0);
    if (next !== row) [row, column, above] = [next, 0, above + column];
    if (!isRow) column = letters ? XLSX.utils.decode_col(letters) + 1 : column + 1;
    checkLimit(name, 'rows', row);
    checkLimit(name, 'cells', above + column);
    if (column > EXCEL_COLUMNS) checkLimit(name, 'columns', column);
  }
}
