// The workbook reader gives bare values. Where what Excel shows means more than the value, these
// turn the cell into that text first.

import { fromExcel } from '../cells/numbers.js';

/** For each cell style, how to show a number, if its format pads with zeros or names a currency. */
export type Formats = readonly (((value: number) => string) | undefined)[];

export function readFormats(styles: string): Formats {
  const codes = new Map(
    [...styles.matchAll(/<(?:\w+:)?numFmt [^<>]*>/g)].map(([tag]) => [
      attribute(tag, 'numFmtId'),
      attribute(tag, 'formatCode'),
    ]),
  );
  const cellStyles = styles.split(/<\/?(?:\w+:)?cellXfs\b/).at(1) ?? '';
  return [...cellStyles.matchAll(/<(?:\w+:)?xf [^<>]*>/g)].map(([tag]) => {
    const code = codes.get(attribute(tag, 'numFmtId')) ?? '';
    if (/^0{2,40}$/.test(code))
      return (value) =>
        fromExcel(value).padStart(value >= 0 && Number.isInteger(value) ? code.length : 0, '0');
    // In [$€-407] the $ is only syntax, and [$-409] names a language alone.
    const currency = /\p{Sc}|\b[A-Z]{3}\b(?<!MMM|DDD)/u.exec(
      code.replace(/\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]/g, ' $1 '),
    )?.[0];
    // A fourth decimal keeps 1.125 from looking like thousands.
    return currency
      ? (value) => `${fromExcel(value).replace(/\.\d{3}$/, '$&0')} ${currency}`
      : undefined;
  });
}

/** Also keeps errors such as #DIV/0!, which would otherwise read as blank. */
export function applyFormats(sheet: string, formats: Formats): string {
  return sheet
    .replace(/(<(?:\w+:)?c [^<>]*t=)"e"/g, '$1"str"')
    .replace(
      /(<c [^<>]*)>((?:<f[^<>]*>(?:[^<>]*<\/f>)?)?<v>)([^<>]+)/g,
      (cell, tag: string, opening: string, value: string) => {
        const show = formats.at(Number(attribute(tag, 's') ?? 0));
        if (!show || (attribute(tag, 't') ?? 'n') !== 'n') return cell;
        return `${tag.replace(' t="n"', '')} t="str">${opening}${show(Number(value))}`;
      },
    );
}

function attribute(tag: string, name: string): string | undefined {
  const value = new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];
  return value?.replace(/&#(\d{1,5});/g, (_, code: string) => String.fromCharCode(Number(code)));
}
