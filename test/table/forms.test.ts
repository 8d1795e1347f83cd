import { unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import type { Settings } from '../../src/settings/declarations.js';
import { savedAuction, source, study } from '../support/studies.js';

type Rows = string[][];

const CLEAN: Rows = [
  'id,age,income,city,smoker,joined,share,cost',
  '007,34,52000.5,Zürich,yes,2021-03-14,0.25,12.5',
  'p2,51,1234.25,São Paulo,no,2020-11-02,0.4,7.25',
  'p3,29,88000,Zürich,no,2022-01-25,0.1,1200.75',
  'Müller,62,43000.75,Oslo,yes,2019-07-08,0.85,9',
  'p5,45,,Oslo,no,2023-05-30,0.5,15.1',
  'p6,38,61000,São Paulo,yes,2021-12-01,0.3,',
  'p7,23,19500.5,Oslo,no,2020-02-17,0.65,4.4',
  'p8,57,72000,Zürich,no,2018-09-21,0.05,22',
].map((line) => line.split(','));
const [HEADER, ...BODY] = CLEAN;

function csv(rows: Rows, delimiter = ',', lineEnd = '\n'): string {
  const quoted = (cell: string) => (cell.includes(delimiter) ? `"${cell}"` : cell);
  return rows.map((row) => row.map(quoted).join(delimiter) + lineEnd).join('');
}

/** The table with the filled cells of some columns rewritten. */
function rewrite(names: string, change: (cell: string, row: number) => string, rows = CLEAN): Rows {
  const isNamed = (column: number) => names.split(' ').includes(HEADER[column]);
  return rows.map((row, r) =>
    row.map((cell, c) => (r > 0 && cell && isNamed(c) ? change(cell, r) : cell)),
  );
}

const inLocale = (locale: string, currency?: string) => (cell: string) =>
  Number(cell).toLocaleString(locale, currency ? { style: 'currency', currency } : {});
const dates = (pattern: string) =>
  csv(rewrite('joined', (cell) => cell.replace(/(\d+)-(\d+)-(\d+)/, pattern)));
const namedDates = (locale: string) =>
  csv(
    rewrite('joined', (cell) =>
      new Date(cell).toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' }),
    ),
  );
const plus = (...lines: string[]) => csv(CLEAN) + lines.join('\n');

function workbook(sheets: Record<string, Rows>): Promise<Buffer> {
  const typed = (cell: string, column: number) => {
    if (/^\d{4}-/.test(cell)) return { value: new Date(cell), format: 'yyyy-mm-dd' };
    if (cell === 'yes' || cell === 'no') return cell === 'yes';
    return cell === '' ? null : column > 0 && /^[\d.]+$/.test(cell) ? Number(cell) : cell;
  };
  return writeExcelFile(
    Object.entries(sheets).map(([sheet, rows]) => ({
      sheet,
      data: rows.map((row) => row.map(typed)),
    })),
  ).toBuffer();
}

async function outcome(contents: string | Buffer, options: Settings = {}) {
  const { result } = await savedAuction(
    { data: source(contents) },
    { budget: 2000, threshold: 0, standardize: true, ...options },
  );
  const selected = result.selected.map(({ id, row, cost, payment }) => [
    id,
    row,
    cost,
    payment.toFixed(8),
  ]);
  const skipped = result.skipped.filter(({ reason }) => reason !== 'totals row');
  return { selected, skipped: skipped.map(({ row }) => row) };
}

const SAME: [string, string | Buffer, Settings?][] = [
  ['a byte-order mark', `\ufeff${csv(CLEAN)}`],
  ...['utf-16le', 'utf-16be'].flatMap((encoding): [string, Buffer][] => [
    [encoding, iconv.encode(csv(CLEAN, '\t', '\r\n'), encoding, { addBOM: true })],
    [`${encoding} with no mark`, iconv.encode(csv(CLEAN), encoding)],
  ]),
  [
    'windows-1252 with euro signs',
    iconv.encode(csv(rewrite('cost', (cell) => `€${cell}`)), 'windows-1252'),
  ],
  ['a named code page', iconv.encode(csv(CLEAN), 'cp850'), { encoding: 'cp850' }],
  ['semicolons', csv(CLEAN, ';')],
  ['tabs', csv(CLEAN, '\t')],
  ['bars', csv(CLEAN, '|')],
  ['a named delimiter', csv(CLEAN, '~'), { delimiter: '~' }],
  ['a sep= line', `sep=^\r\n${csv(CLEAN, '^')}`],
  ['CRLF', csv(CLEAN, ',', '\r\n')],
  ['CR', csv(CLEAN, ',', '\r')],
  ['no final line end', csv(CLEAN).trimEnd()],
  [
    'every cell quoted',
    csv(
      CLEAN.map((row) => row.map((cell) => `"${cell}"`)),
      '\t',
      '\r\n',
    ),
  ],
  ['a title', `Sleep panel, wave 2\nExported 2024-05-01\n\n${csv(CLEAN)}`],
  ['a title padded by Excel', `Sleep panel,,,,,,,\nPrice,USD,,,,,,\n,,,,,,,\n${csv(CLEAN)}`],
  [
    'comments',
    `# one, two, three\n# cost in dollars\n${csv(CLEAN.slice(0, 4))}# more\n${csv(CLEAN.slice(4))}`,
  ],
  ["NumPy's commented header", `# ${csv(CLEAN)}`],
  ["R's row names", csv([['""', ...HEADER.slice(1)], ...BODY])],
  [
    "Qualtrics's three header rows",
    csv([
      HEADER,
      HEADER.map((name) => `Your ${name}?`),
      HEADER.map((name) => `"{""ImportId"":""${name}""}"`),
      ...BODY,
    ]),
  ],
  ['empty rows', `\n${csv(CLEAN.slice(0, 3))}\n,,,,,,,\n${csv(CLEAN.slice(3))}\n\n`],
  ['empty columns', csv(CLEAN.map((row) => ['', ...row.slice(0, 3), '', ...row.slice(3), '']))],
  ['a delimiter after each row', csv([HEADER, ...BODY.map((row) => [...row, ''])])],
  ['spaces round cells', csv(CLEAN.map((row) => row.map((cell) => ` ${cell}\u00a0`)))],
  ['upper-case headers', csv([HEADER.map((name) => name.toUpperCase()), ...BODY])],
  [
    'levels in mixed case',
    csv(rewrite('city', (cell, row) => (row % 2 ? cell.toUpperCase() : cell.normalize('NFD')))),
  ],
  ['a labelled total', plus('Total,,,,,,,1271')],
  ['an unlabelled total', plus(',,,,,,,1271.00')],
  ['a total in another language', plus('Yhteensä,339,,,,,,1271')],
  ['a total and an average', plus('SUM,,,,,,,1271', 'Average,42.4,,,,,,181.57')],
  ['a total with a year', plus('Total 2024,339,,,,,,1271')],
  ['a minimum and a maximum', plus('Min,23,,,,,,4.4', 'Max,62,,,,,,1200.75')],
  ['a footnote', plus('', 'Source: synthetic panel')],
  [
    'decimal commas',
    csv(
      rewrite('income share cost', (cell) => cell.replace('.', ',')),
      ';',
    ),
  ],
  ['decimal commas in one column only', csv(rewrite('cost', (cell) => cell.replace('.', ',')))],
  ...['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'].map((locale): [string, string] => [
    `thousands as in ${locale}`,
    csv(rewrite('income share cost', inLocale(locale)), ';'),
  ]),
  ['dollars', csv(rewrite('income cost', inLocale('en-US', 'USD')))],
  ['euros', csv(rewrite('income cost', inLocale('de-DE', 'EUR')), ';')],
  [
    'currency codes on some cells',
    csv(rewrite('cost', (cell, row) => (row % 2 ? `${cell} CHF` : cell))),
  ],
  ['exponents', csv(rewrite('income cost', (cell) => Number(cell).toExponential().toUpperCase()))],
  ['percentages', csv(rewrite('share', (cell) => `${Math.round(100 * Number(cell))}%`)), {}],
  ...['NA', 'n/a', '#N/A', 'NaN', 'NULL', '.', '-', '?', 'None'].map((word): [string, string] => [
    `${word} for missing`,
    csv(CLEAN.map((row) => row.map((cell) => cell || word))),
  ]),
  [
    'several spellings of yes and no',
    csv(
      rewrite('smoker', (cell, row) => (cell === 'yes' ? ['Y', 'TRUE'] : ['n', 'False'])[row % 2]),
    ),
  ],
  ['day/month/year', dates('$3/$2/$1')],
  ['month/day/year', dates('$2/$3/$1')],
  ['day.month.year', dates('$3.$2.$1')],
  ['dates with times', dates('$1-$2-$3T00:00:00Z')],
  ['14 March 2021', namedDates('en-GB')],
  ['March 14, 2021', namedDates('en-US')],
  ['other units', csv(rewrite('income age', (cell) => String(1.8 * Number(cell) + 32)))],
  ['a constant column', csv(CLEAN.map((row, r) => [...row, r ? '0.1' : 'wave']))],
  [
    'free text and a mostly empty column',
    csv(
      CLEAN.map((row, r) => [
        ...row,
        ...(r ? [`said ${r} things`, r === 1 ? '5' : ''] : ['said', 'extra']),
      ]),
    ),
  ],
  ['.xlsx', await workbook({ Panel: CLEAN })],
  [
    '.xlsx with a title and a sheet of notes',
    await workbook({ Notes: [['Read me']], Panel: [['Wave 2'], [''], ...CLEAN] }),
  ],
  [
    '.xlsx with a named sheet',
    await workbook({ Old: CLEAN.slice(0, 3), New: CLEAN }),
    { sheet: 'new' },
  ],
];

const CLEAN_OUTCOME = await outcome(csv(CLEAN));

it('reads the clean table', () => {
  expect(CLEAN_OUTCOME.selected.map(([id]) => id)).toEqual(
    expect.arrayContaining(['007', 'Müller']),
  );
  expect(CLEAN_OUTCOME.skipped).toEqual([5, 6]);
});

it.each(SAME)('gives the same auction with %s', async (_, contents, options) => {
  expect(await outcome(contents, options)).toEqual(CLEAN_OUTCOME);
});

const one = (name: string, cell: string) =>
  csv(rewrite(name, (old, row) => (row === 2 ? cell : old)));

async function withErrorCell(): Promise<Buffer> {
  const parts = unzipSync(await workbook({ Panel: CLEAN }));
  const path = 'xl/worksheets/sheet1.xml';
  const xml = Buffer.from(parts[path])
    .toString()
    .replace(/<c r="H3".*?<\/c>/, '<c r="H3" t="e"><v>#DIV/0!</v></c>');
  return Buffer.from(zipSync({ ...parts, [path]: Buffer.from(xml) }));
}

/** A workbook with these bids, and ids 1, 2, … shown as 001, 002, … */
function formatted(bids: [value: number | string, format?: string][]): Promise<Buffer> {
  const rows = bids.map(([value, format], k) => [
    { value: k + 1, format: '000' },
    k,
    { value, format },
  ]);
  return writeExcelFile([['id', 'x', 'bid'], ...rows]).toBuffer();
}

it('reads ids and money from a workbook as Excel shows them', async () => {
  const read = await study(await formatted([[1.125, '[$€-407] 0.00'], [0.1 + 0.2]]));
  expect([read.idOf(0), read.currency, ...read.bids]).toEqual(['001', '€', 1.125, 0.3]);
});

it('keeps the point of a stored number beside text with decimal commas', async () => {
  expect([...(await study(await formatted([['1,5'], [1.125]]))).bids]).toEqual([1.5, 1.125]);
});

const REFUSED: [string, string | Buffer, RegExp, Settings?][] = [
  ['an empty file', '\n', /is empty/],
  ['a header alone', csv([HEADER]), /header but no rows/],
  ['a missing header', csv(BODY), /no header: line 1/],
  [
    'a repeated column name',
    csv([HEADER.with(2, 'Age'), ...BODY]),
    /columns 2 and 3 are both named "Age"/,
  ],
  ['a header repeated below', csv([...CLEAN, ...CLEAN]), /line 10: the header is repeated/],
  [
    'a short row',
    csv(CLEAN.with(3, BODY[2].slice(1))),
    /line 4: this row has 7 cells but the header has 8/,
  ],
  ['a long row', csv(CLEAN).replace('7.25', '7,25'), /line 3: this row has 9 cells.*quotes/],
  ['a file cut off in its last row', csv(CLEAN).slice(0, -25), /line 9: this row has/],
  ['a quote that is never closed', one('city', '"Oslo'), /line 3: a quote/],
  [
    'two stray quotes',
    csv(rewrite('city', (cell, row) => (row === 2 || row === 4 ? `"${cell}` : cell))),
    /line 3: a quote/,
  ],
  [
    'ditto marks',
    csv(rewrite('city', (cell, row) => (row === 2 || row === 3 ? '"' : cell))),
    /line 3.*seems to hold the next 1 row/,
  ],
  [
    'a subtotal for a group',
    csv(CLEAN.toSpliced(3, 0, ['North Total', '', '', '', '', '', '', '19.75'])),
    /line 4.*totals row/,
    { missing: 'mean' },
  ],
  ['bids at odds with their currency column', 'x,bid,currency\n1,€4,USD\n', /both "USD" and "€"/],
  ['bids at odds with a currency sign', 'x,bid,currency\n1,€4,$\n', /both "€" and "\$"/],
  ['a column of mixed currencies', 'x,bid,currency\n1,4,USD\n2,500,JPY\n', /mixes currencies/],
  ['money that may be thousands', 'x,bid\n1,1.200 €\n2,950 €\n', /--decimal-mark/],
  [
    'mixed currency formats',
    await formatted([
      [5, '"$"#,##0.00'],
      [6, '#,##0.00\\ [$€-407]'],
    ]),
    /mixes currencies/,
  ],
  ['no cost column', csv([HEADER.with(7, 'wage'), ...BODY]), /--cost wage.*"id", "age"/],
  ['two cost columns', csv([HEADER.with(1, 'Bid'), ...BODY]), /"Bid" and "cost".*--cost/],
  ['a negative bid', one('cost', '(7.25)'), /line 3, column "cost": "\(7.25\)" is negative/],
  ['an unreadable bid', one('cost', 'ten'), /line 3, column "cost": "ten" is not a number/],
  ['an infinite bid', one('cost', 'Inf'), /line 3.*not a finite number/],
  ['an overflowing number', one('age', '1e999'), /line 3.*too large to be a finite/],
  [
    'a typo among numbers',
    one('age', '5l'),
    /line 3, column "age": "5l" is not a number.*--categorical/,
  ],
  [
    'mixed currencies',
    csv(rewrite('cost', (cell, row) => (row === 3 ? '€' : '$') + cell)),
    /mixes currencies.*line 2.*line 4/,
  ],
  ['mixed decimal marks', one('cost', '7,25'), /mixes decimal points and commas/],
  ['mixed percentages', one('share', '40%'), /mixes percentages/],
  [
    'numbers that may be thousands',
    'x;cost\n1;1.250\n2;3.000\n',
    /"1.250" on line 2.*--decimal-mark/,
  ],
  ['a number against the given mark', csv(CLEAN), /line 2.*--decimal-mark/, { decimalMark: ',' }],
  ['dates in either order', dates('01/$2/$1'), /day\/month or month\/day.*--date-order/],
  ['a date that does not exist', one('joined', '2021-02-30'), /line 3.*"2021-02-30" is not a date/],
  ['a repeated id', one('id', '007'), /"007" is repeated, on lines 2 and 3/, { id: 'id' }],
  ['a subtotal among the people', one('id', 'Subtotal'), /line 3.*totals row/],
  [
    'a stray byte in UTF-8',
    Buffer.concat([Buffer.from(plus('p')), Buffer.from([0xe9])]),
    /line 10.*--encoding/,
  ],
  ['an unknown encoding', csv(CLEAN), /unknown --encoding/, { encoding: 'klingon' }],
  ['binary data', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0]), /binary/],
  ['an old Excel file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as plain .xlsx/],
  ['a broken workbook', Buffer.from('PK\x03\x04 and no more'), /not a readable .xlsx/],
  ['an Excel error as a bid', await withErrorCell(), /line 3.*"#DIV\/0!" is not a number/],
  ['two sheets with bids', await workbook({ Old: CLEAN, New: CLEAN }), /"Old", "New".*--sheet/],
];

describe('refuses, naming the cause and the fix:', () => {
  it.each(REFUSED)('%s', async (_, contents, message, options) => {
    await expect(outcome(contents, options)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
