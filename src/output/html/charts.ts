import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { grouped, printable } from '../../text.js';
import { nameLines } from '../blocks.js';
import { Markup, markup } from './markup.js';

/** From the Okabe–Ito palette, which stays distinct for colour-blind readers. */
export const COLOURS = {
  blue: '#0072b2',
  red: '#d55e00',
  green: '#009e73',
  pink: '#cc79a7',
  amber: '#e69f00',
  grey: '#8a929c',
  ink: '#1c2430',
};
const MAX_LABEL = 26;
export const DASHED = { stroke: COLOURS.ink, strokeDasharray: '5,4', strokeWidth: 1 };

/** An axis of amounts, from 0. */
export function axis(label: string): Plot.ScaleOptions {
  return { label, zero: true, nice: true, ticks: 5, grid: true };
}

/** The line on which x equals y. */
export function diagonal(ends: readonly number[]): Plot.Markish {
  return Plot.line(ends, { x: Plot.identity, y: Plot.identity, ...DASHED });
}

/** The items of the largest `size`, if there are too many to draw, with a sentence that says so. */
export function atMostRows<Item>(
  most: number,
  items: readonly Item[],
  size: (item: Item) => number,
): { shown: readonly Item[]; remark: string } {
  if (items.length <= most) return { shown: items, remark: '' };
  const shown = items.toSorted((a, b) => size(b) - size(a)).slice(0, most);
  return { shown, remark: ` The ${most} largest of ${grouped(items.length)} are shown.` };
}

/** Drawn about as wide as a phone, so that text stays legible there and grows on a desktop. */
export function chart(title: string, caption: string, options: Plot.PlotOptions): Markup {
  const { document } = parseHTML('<html></html>');
  const style = { fontSize: '12px', background: 'white', color: COLOURS.ink };
  const svg = Plot.plot({
    document,
    ariaLabel: title,
    style,
    width: 420,
    height: 300,
    marginTop: 28,
    marginBottom: 38,
    marginLeft: 48,
    ...options,
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('role', 'img');
  const picture = new Markup(svg.outerHTML.replace(/(?<= c[xy]="\d+\.\d)\d+/g, ''));
  return markup`<figure><h2>${title}</h2>${picture}<figcaption>${caption}</figcaption></figure>\n`;
}

/** A chart with one row for each name. Its marks give a row's index as y. */
export function labelledRows(
  rows: readonly { name: string }[],
  marks: Plot.Markish[],
  marginTop = 8,
): Plot.PlotOptions {
  const names = rows.map(({ name }) => printable(name));
  // A name's last line is its row. The lines above it are rows that no mark refers to.
  const labels = new Map<number | string, string>(
    nameLines(names, MAX_LABEL).flatMap((lines, k) =>
      lines.map((line, at) => [at === lines.length - 1 ? k : `${k}.${at}`, line] as const),
    ),
  );
  const marginLeft = 10 + 7 * Math.max(...[...labels.values()].map(({ length }) => length));
  // SVG would drop an indent of plain spaces.
  const text = (key: number | string) => labels.get(key)?.replaceAll('  ', '\u2003');
  const flushLeft = { textAnchor: 'start', tickSize: 0, tickPadding: 0, dx: -marginLeft } as const;
  return {
    height: marginTop + 42 + 17 * labels.size,
    marginTop,
    marginLeft,
    y: { label: null, type: 'band', domain: [...labels.keys()] },
    marks: [Plot.axisY({ text, marginLeft, ...flushLeft }), ...marks],
  };
}
