import type { Verification } from '../record/verify/index.js';
import { asFlags } from '../settings/declarations.js';
import type { PerInput, Reading, Skipped } from '../study/reading.js';
import { counted, listSome, quote } from '../text.js';
import { type Facts, notes, type Report } from './blocks.js';
import { columnFacts, describeIds } from './facts.js';
import { describeOffer } from './list-report.js';
import type { AuditBlock } from './terminal.js';

export function verificationReport(verification: Verification): Report<AuditBlock> {
  const { checks, settings, plan, offer, reading, skipped, differences } = verification;
  const hasPlan = verification.chosenLater !== undefined;
  const design = plan === undefined ? 'a design' : 'a chosen list';
  const rule = settings.mechanism ? 'an auction' : `${design}, which is not an auction,`;
  return [
    `This is ${rule} with ${asFlags(settings).join(' ')}`,
    offer && `It offers ${describeOffer(offer)}.`,
    plan !== undefined &&
      !hasPlan &&
      `It says that it followed the plan ${plan}. Give --plan to check that${offer ? ', and those terms' : ''}.`,
    reading && { facts: readingFacts(reading, skipped) },
    { checks },
    ...notes(differences),
    { verdict: verdictOf(verification).filter((line) => line !== false) },
  ];
}

/** Whatever qualifies a pass comes last, where nobody can miss it. */
function verdictOf({ passed, checks, differences, chosenLater = [] }: Verification) {
  const failed = checks.filter((check) => !check.passed).map(({ name }) => name);
  if (!passed) return [`Not verified. Failed: ${failed.join(', ')}.`];
  return [
    `Verified: all ${checks.length} checks passed.`,
    chosenLater.length > 0 && `Chosen after the plan: ${chosenLater.join(', ')}`,
    differences.length > 0 &&
      `But there ${differences.length > 1 ? 'are' : 'is'} ${counted(differences.length, 'difference')} from a fresh reading, shown above.`,
  ];
}

/** The decisions by which the tables were read. */
function readingFacts({ data, ...others }: PerInput<Reading>, skipped: readonly Skipped[]): Facts {
  const reasons = [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const rows = skipped.filter((entry) => entry.reason === reason).map(({ row }) => String(row));
    return `${reason} (${rows.length > 1 ? 'rows' : 'row'} ${listSome(rows)})`;
  });
  const beside = Object.entries(others).map(
    ([name, own]) => [`--${name}`, describeTable(own)] as const,
  );
  return {
    Table: describeTable(data),
    ...columnFacts(data),
    Skipped: reasons.join('; '),
    ...Object.fromEntries(beside),
  };
}

function describeTable({ layout, totals, id, bid }: Reading): string {
  const { sheet, encoding = '', delimiter = '', headerLine, extraHeaders, lastLine } = layout;
  return [
    sheet === undefined ? `${encoding}, split at ${quote(delimiter)}` : `sheet ${quote(sheet)}`,
    `header on line ${headerLine}${extraHeaders > 0 ? ` and ${extraHeaders} more` : ''}`,
    layout.rowNames && 'rows start with their names',
    `rows to line ${lastLine}${totals > 0 ? `, of which ${counted(totals, 'total')}` : ''}`,
    describeIds(id),
    bid &&
      `bids from ${bid.name}, with decimal ${bid.decimalMark === '.' ? 'points' : 'commas'}${bid.eitherMark ? ' where a bid could be read both ways' : ''}${bid.currency ? `, in ${bid.currency}` : ''}`,
  ]
    .filter(Boolean)
    .join('; ');
}
