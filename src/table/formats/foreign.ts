// File formats that bfm does not read, and what to do about each. They are known by their contents,
// since names mislead: many websites save a web page as .xls, and Qualtrics zips its CSV.

import { InputError } from '../../errors.js';
import type { Source } from '../source.js';

/** What a file is, and what to do about it, to follow "NAME is". */
type Advice = string;

const HEAD_BYTES = 4096;

const UNPACK = 'Unpack it, and give bfm the table inside';
const RESAVE = 'Open it in Excel or LibreOffice, and save it as CSV or .xlsx';
const EXPORT = 'Export the data as CSV or .xlsx instead';
const XML = `an XML file, whatever its name says. ${RESAVE}`;
const OPEN_DOCUMENT = 'an OpenDocument file. Save it as .xlsx or CSV';

/* eslint-disable no-control-regex -- The signatures of binary files hold control codes. */
/** By the first bytes, read as Latin-1. */
const BINARY: readonly [start: RegExp, advice: Advice][] = [
  [/^\$FL[23]@|^.{40}ASCII SPSS PORT FILE/s, 'an SPSS file. Save it with File > Export > CSV Data'],
  // Before Stata 13, a file starts with its version (a byte from "f" to "s") and two control codes.
  [/^<stata_dta>|^[f-s][^\t-\xff][^\0\t-\xff]/, 'a Stata file. Save it with "export delimited"'],
  [/^\0{12}\xc2\xea\x81\x60|^HEADER RECORD\*{7}/, 'a SAS file. Save it with PROC EXPORT as CSV'],
  [/^(RD[AX]\d\n)?X\n\0\0\0/, "a file of R's own. Save it with write.csv"],
  [/^\x1f\x8b/, `compressed with gzip. ${UNPACK}. If it is R's .rds or .RData, use write.csv`],
  [/^BZh\d1AY&SY/, `compressed with bzip2. ${UNPACK}`],
  [/^\xfd7zXZ\0/, `compressed with xz. ${UNPACK}`],
  [/^\x28\xb5\x2f\xfd/, `compressed with Zstandard. ${UNPACK}`],
  [/^7z\xbc\xaf/, `a 7-Zip archive. ${UNPACK}`],
  [/^Rar!\x1a/, `a RAR archive. ${UNPACK}`],
  [/^.{256}\0ustar/s, `a tar archive. ${UNPACK}`],
  [/^PK\x05\x06/, 'an empty zip archive. Download the export again'],
  [/^PAR1\x15/, `a Parquet file. ${EXPORT}`],
  [/^ARROW1\0/, `an Arrow or Feather file. ${EXPORT}`],
  [/^SQLite format 3\0/, `an SQLite database. ${EXPORT}`],
  [/^%PDF-/, `a PDF document. ${EXPORT}`],
];
/* eslint-enable no-control-regex */

/** By the first characters of a text. */
const MARKUP: readonly [start: RegExp, advice: Advice][] = [
  [/^<.*<office:document/s, OPEN_DOCUMENT],
  // Excel 2003's XML, which has <Workbook …> or <ss:Workbook …> after any other tags.
  [/^(?=<).*<(\w+:)?Workbook\s/s, XML],
  [
    /^(?=<).*<(!doctype html|html|head|body|table)[\s>]|^MIME-Version:/is,
    `a web page (HTML), whatever its name says. ${RESAVE}`,
  ],
  [/^<\?xml/, XML],
  [/^\{\\rtf/, `a text document (RTF). ${EXPORT}`],
  // It starts like {"id": or [{"id":
  [/^(\[\s*)?\{\s*"[^"]*"\s*:/, `a JSON file, and no table. ${EXPORT}`],
];

/** Zip files, by the name of a file inside them. */
const ZIPPED: readonly [part: string, advice: Advice][] = [
  ['META-INF/manifest.xml', OPEN_DOCUMENT],
  ['word/document.xml', `a Word document. ${EXPORT}`],
  ['ppt/presentation.xml', `a PowerPoint file. ${EXPORT}`],
  ['Index/Document.iwa', "a file of Apple's Numbers. Save it with File > Export To > CSV"],
  ['xl/workbook.bin', 'a binary workbook (.xlsb). Save it as plain .xlsx or CSV'],
];

/** Throws if the first bytes show a kind of file that bfm does not read. */
export function refuseForeign({ name, bytes }: Source): void {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  // Without its byte-order mark and its zeros, markup looks the same in UTF-8 and in UTF-16.
  const text = head.replaceAll('\0', '').replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*/, '');
  const found =
    BINARY.find(([start]) => start.test(head)) ?? MARKUP.find(([start]) => start.test(text));
  if (found) throw new InputError(`${name} is ${found[1]}.`);
}

/** Workbooks are zip files too. This throws if the names of its parts show one to be something else. */
export function refuseForeignZip({ name, bytes }: Source, parts: readonly string[]): void {
  if (bytes.toString('latin1', 0, 2) !== 'PK') return;
  const has = (wanted: string) => parts.some((part) => part.endsWith(wanted));
  const found = ZIPPED.find(([part]) => has(part));
  if (found) throw new InputError(`${name} is ${found[1]}.`);
  if (parts.some((part) => /\[Content_Types\]\.xml$/i.test(part))) return;
  throw new InputError(`${name} is a zip archive. Unzip it, and give bfm the table inside.`);
}
