import type { Provenance } from '../../record/saved.js';
import { grouped, printable } from '../../text.js';
import { VERSION } from '../../version.js';
import { type Block, listFacts, type Report, type TableBlock } from '../blocks.js';

const MAX_ROWS = 500;

/** HTML that is safe to include as it is. Any other text is escaped on its way into a page. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = string | Markup | readonly Part[];

export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: strings }, ...parts.map(render)));
}

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part !== 'string') return part.map(render).join('');
  return printable(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A browser would break a flag at its hyphens. */
function prose(text: string): Part {
  return text
    .split(/(?<=^| )(--[a-z][a-z\d-]{0,20})/)
    .map((piece, at) => (at % 2 ? markup`<code>${piece}</code>` : piece));
}

function show(block: Block | Markup): Markup {
  if (block instanceof Markup) return block;
  if (typeof block === 'string') return markup`<p>${prose(block)}</p>\n`;
  if ('heading' in block) return markup`<h2>${block.heading}</h2>\n`;
  if ('note' in block) return markup`<p class="note">${prose(block.note)}</p>\n`;
  if ('commands' in block) {
    const commands = block.commands.map((command) => markup`<pre>${command}</pre>\n`);
    return markup`${show(block.lead)}${commands}`;
  }
  if ('rows' in block) return table(block);
  const facts = listFacts(block.facts);
  return markup`<dl>${facts.map(([label, text]) => markup`<dt>${label}</dt><dd>${prose(text)}</dd>`)}</dl>\n`;
}

function table({ titles, rows }: TableBlock): Markup {
  const head = titles.map((title) => markup`<th scope="col">${title}</th>`);
  const body = rows
    .slice(0, MAX_ROWS)
    .map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  const more = `The first ${MAX_ROWS} of ${grouped(rows.length)} are shown. --json lists them all.`;
  const note = rows.length > MAX_ROWS ? show(more) : [];
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n${note}`;
}

export function sideBySide(charts: readonly (Markup | false)[]): Markup {
  return markup`<div class="charts">${charts.filter((one) => one !== false)}</div>\n`;
}

export function footer({ inputs }: Provenance): Markup {
  return markup`<footer>Made by bfm ${VERSION} from data with SHA-256 ${inputs.data.sha256}.</footer>`;
}

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 58rem; margin: 0 auto; padding: 1.5rem 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; line-height: 1.25 }
h2 { font-size: 1.1rem; margin: 2rem 0 .25rem; break-after: avoid }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3rem 1.25rem }
dt { font-weight: 600 }
dd { margin: 0 }
code { font: inherit; white-space: nowrap }
pre { white-space: pre-wrap; background: #f3f5f8; padding: .5rem .75rem }
.note { background: #fff8e6; border-left: 4px solid #e69f00; padding: .5rem .75rem }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 21rem), 1fr)); gap: 0 2.5rem }
figure { margin: 0; break-inside: avoid }
figure svg { width: 100%; height: auto; max-width: 34rem }
figcaption, footer, .scroll ~ p:not(.note) { color: #55606e; font-size: .875rem }
figcaption { margin-top: .4rem; max-width: 34rem }
footer { margin-top: 2rem }
.scroll { overflow-x: auto }
.scroll + .scroll { margin-top: 1.5rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .2rem .7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #dfe3e8 }
tr > :first-child { text-align: left; padding-left: 0; white-space: normal }
tr { break-inside: avoid }
@media (max-width: 30rem) { dl { display: block } dd { margin-bottom: .5rem } table { font-size: .72rem; width: 100% } th { font-weight: 400; font-size: .62rem } th, td { padding: .2rem 0 .2rem .35rem; white-space: normal } }
@page { margin: 15mm }
@media print { body { font-size: 10pt; padding: 0 } .charts { grid-template-columns: 1fr 1fr } .scroll { overflow: visible } }
`;

export function htmlPage(title: string, body: Report<Markup>): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body.map((block) => (block ? show(block) : []))}
</body>
</html>
`.source;
}
