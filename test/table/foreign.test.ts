import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { fromRoot } from '../support/process.js';
import { study } from '../support/studies.js';
import { workbook } from '../support/workbooks.js';

const CSV = 'id,age,bid\na,30,2\nb,55,3\n';
const fixture = (name: string) => readFileSync(fromRoot('test/fixtures/exports', name));
const zipOf = (name: string, bytes = Buffer.from(CSV)) => Buffer.from(zipSync({ [name]: bytes }));

function savedAs(bookType: XLSX.BookType): Buffer {
  const book = XLSX.read(CSV, { type: 'string' });
  return XLSX.write(book, { type: 'buffer', bookType });
}

it.each<[string, Buffer, RegExp]>([
  ['a zipped CSV', fixture('export.zip'), /is a zip archive. Unzip it/],
  ['a zipped workbook', zipOf('a.xlsx', workbook({ sheets: [{}] })), /is a zip archive/],
  ['a web page named .xls', fixture('markup.xls'), /is a web page \(HTML\).*save it as CSV/],
  ['a web page in UTF-16', Buffer.from('\ufeff\n<TABLE><TR>', 'utf16le'), /is a web page/],
  ["Excel's XML of 2003", savedAs('xlml'), /is an XML file.*save it as CSV/],
  ['.ods', savedAs('ods'), /is an OpenDocument file/],
  ['.fods', savedAs('fods'), /is an OpenDocument file/],
  ['.xlsb', savedAs('xlsb'), /is a binary workbook/],
  ['.docx', zipOf('word/document.xml'), /is a Word document/],
  ['.numbers', zipOf('Index/Document.iwa'), /Apple's Numbers/],
  ['.gz', gzipSync(CSV), /is compressed with gzip. Unpack it/],
  ['.pdf', Buffer.from('%PDF-1.7\n1 0 obj\n'), /is a PDF document/],
  ['.json', Buffer.from('[\n  {"id": "a", "bid": 2}\n]'), /is a JSON file/],
])('says what the file is, and what to do, given %s', async (_, bytes, advice) => {
  await expect(study(bytes)).rejects.toThrow(advice);
});

it.each(['<b>Who</b>', 'PAR1', 'BZh9', '{id}', '[id]'])(
  'reads a CSV whose first column is named %s',
  async (name) => {
    expect([...(await study(CSV.replace('id', name))).bids]).toEqual([2, 3]);
  },
);
