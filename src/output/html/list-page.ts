// The page of a chosen list. It shows the people who are likely to answer, since most of a list is
// never reached.

import * as Plot from '@observablehq/plot';
import { placesOf, type SavedResult } from '../../record/saved.js';
import { besidePanel, columnsOfRows, pairWithPanel, type SampleRow } from '../../study/likeness.js';
import type { Panel } from '../../study/panel.js';
import { counted } from '../../text.js';
import { notes } from '../blocks.js';
import { chosenListFacts, listHeadline, listTable } from '../list-report.js';
import { howToInvite } from '../list-steps.js';
import { sampleTable } from '../sample-report.js';
import { atMostRows, chart, COLOURS, DASHED, labelledRows } from './charts.js';
import { footer, htmlPage, type Markup, sideBySide } from './markup.js';

const MAX_ROWS = 40;

/** `offers` is how far down the list the places are expected to be filled, if the plan says. */
export function listPage(
  list: SavedResult,
  panel: Panel,
  { waves, offers }: { readonly waves: readonly string[]; readonly offers?: number },
): string {
  const reached = list.selected.slice(0, offers).map(({ row }) => row - 1);
  const likely = besidePanel(pairWithPanel(columnsOfRows(panel, reached), panel));
  const places = placesOf(list);
  const who =
    places === undefined || reached.length === list.selected.length
      ? 'These figures are for everyone on the list.'
      : `It should take about ${counted(reached.length, 'offer')} to fill ${counted(places, 'place')}, so these figures are for that many from the top.`;
  return htmlPage(listHeadline(list), [
    howToInvite(list, waves),
    { facts: chosenListFacts(list) },
    ...notes(list.warnings),
    sideBySide([differencesChart(likely, who)]),
    sampleTable(likely, 'likely to answer'),
    { heading: 'The list' },
    listTable(list),
    footer(list),
  ]);
}

function differencesChart(rows: readonly SampleRow[], who: string): Markup | false {
  const gaps = rows.map(({ name, standardizedDifference }) => ({
    name,
    gap: standardizedDifference ?? 0,
  }));
  if (gaps.length === 0) return false;
  const { shown, remark } = atMostRows(MAX_ROWS, gaps, ({ gap }) => Math.abs(gap));
  const reach = Math.max(1, ...shown.map(({ gap }) => Math.abs(gap)));
  const caption = `${who} The dashed line is the panel. A focus is meant to differ from it.`;
  const y = Plot.indexOf;
  return chart('Those likely to answer, beside the panel', caption + remark, {
    ...labelledRows(shown, [
      Plot.ruleX([0], DASHED),
      Plot.ruleY(shown, { y, x1: 0, x2: 'gap', stroke: COLOURS.blue }),
      Plot.dot(shown, { y, x: 'gap', fill: COLOURS.blue, r: 3.5 }),
    ]),
    x: {
      label: 'Standardized difference',
      domain: [-reach, reach],
      nice: true,
      ticks: 5,
      grid: true,
    },
  });
}
