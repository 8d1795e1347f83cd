import { zipSync } from 'fflate';

/** A number, text, or a number with the code of its format. */
export type Cell = number | string | [value: number, format: string] | { xml: string };

interface Sheet {
  name?: string;
  state?: string;
  rows?: Cell[][];
  /** More of the sheet's XML, after its rows. */
  xml?: string;
}

const escaped = (text: string) => text.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** The least that is still an .xlsx file, for the cases that no well-behaved writer makes. */
export function workbook({ sheets, xml = '' }: { sheets: Sheet[]; xml?: string }): Buffer {
  const formats = ['General'];
  const cellXml = (cell: Cell) => {
    if (typeof cell === 'string') return `<c t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
    if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
    return 'xml' in cell ? cell.xml : `<c s="${formats.push(cell[1]) - 1}"><v>${cell[0]}</v></c>`;
  };
  const each = <Item>(items: Item[], write: (item: Item, k: number) => string) =>
    items.map(write).join('');
  const link = (id: string, kind: string) =>
    `<Relationship Id="${id}" Type="x/${kind}" Target="${id}.xml"/>`;
  const parts = {
    ...Object.fromEntries(
      sheets.map(({ rows = [], xml = '' }, k) => [
        `xl/s${k}.xml`,
        `<worksheet><sheetData>${each(rows, (row) => `<row>${each(row, cellXml)}</row>`)}</sheetData>${xml}</worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook>${xml}<sheets>${each(sheets, ({ name = 'Panel', state = 'visible' }, k) => `<sheet name="${name}" state="${state}" r:id="s${k}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('styles', 'styles')}${each(sheets, (_, k) => link(`s${k}`, 'worksheet'))}</Relationships>`,
    'xl/styles.xml':
      `<styleSheet><numFmts>${each(formats, (code, k) => `<numFmt numFmtId="${200 + k}" formatCode="${escaped(code)}"/>`)}</numFmts>` +
      `<cellXfs>${each(formats, (_, k) => `<xf numFmtId="${200 + k}"/>`)}</cellXfs></styleSheet>`,
  };
  const files = Object.entries(parts).map(([path, text]) => [path, Buffer.from(text)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 1 }));
}
