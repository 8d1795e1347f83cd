// Every setting, once. Its flag, its check, its saved field and its line in `verify` follow from here.

import { DEFAULT_MECHANISM, MECHANISM_NAMES, PRUNING_RATIO } from '../mechanisms/names.js';
import { asList, pasteable } from '../shell.js';
import { asMoney } from '../text.js';
import {
  checkAtLeast,
  checkCurrencyCode,
  checkPositive,
  checkRange,
  checkShare,
  checkWhole,
} from './checks.js';
import {
  choice,
  dialect,
  file,
  group,
  type Group,
  list,
  number,
  type Setting,
  text,
  texts,
  toggle,
} from './setting.js';

export const NORMALIZATIONS = ['max', 'row', 'none'] as const;
export const DECIMAL_MARKS = ['.', ','] as const;
export const KEEPS = ['first', 'last', 'error'] as const;
export const DATE_ORDERS = ['dmy', 'mdy'] as const;

export type Normalization = (typeof NORMALIZATIONS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];

const READ_PEOPLE = ['run', 'compare', 'design', 'relax'] as const;

const positive = (name: string, value: number) => checkPositive(name, value, 1);
const atLeast = (least: number) => (name: string, value: number) =>
  checkAtLeast(name, value, least);
const within = (least: number, most: number) => (name: string, value: number) =>
  checkRange(name, checkAtLeast(name, value, least), [least, most]);
const whole = (least: number, most?: number) => (name: string, value: number) =>
  checkWhole(name, value, least, most);

export const SETTINGS = {
  ...group('Auction:', ['run', 'bound'], {
    mechanism: choice(
      '--mechanism <name>',
      'the auction, chosen before bids are in',
      MECHANISM_NAMES,
      DEFAULT_MECHANISM,
    ),
  }),
  ...group('Auction:', ['run', 'bound', 'compare'], {
    threshold: number(
      '--threshold <c>',
      'proportional-share buys a group only if it is worth c times the best person (default: the c with the best worst case)',
      within(0, 1e100),
    ),
    guarantee: number(
      '--guarantee <k>',
      'the worst-case ratio of clock, at least 4.75 (default: 20)',
      atLeast(PRUNING_RATIO),
    ),
  }),
  ...group('Search:', ['design'], {
    count: number('--count <k>', 'pick k rows, with no budget and no costs', whole(1)),
    repeats: number(
      '--repeats <n>',
      'buy a row up to n times, listing it for each',
      whole(1, 10_000),
    ),
    exact: toggle('--exact', 'search until the best set is proven'),
    timeLimit: number(
      '--time-limit <seconds>',
      'stop --exact after this long (default: 60)',
      positive,
    ),
  }),
  ...group('Rounding:', ['relax'], {
    seed: number(
      '--seed <n>',
      'for the random draws that estimate F, the mean value of a rounded set (default: 1)',
      whole(0),
    ),
  }),
  ...group('Money:', ['run', 'design', 'relax'], {
    budget: number('--budget <amount>', 'the most that may be paid in all', (name, value) =>
      checkRange(name, checkPositive(name, value, 100), [1e-100, 1e100]),
    ),
  }),
  ...group('Money:', ['run', 'compare', 'design'], {
    decimals: number(
      '--decimals <n>',
      'count money to n decimals: bids round up, payments down (default: exact)',
      whole(0, 12),
    ),
    minPayment: number('--min-payment <amount>', 'the least that a winner is paid', atLeast(0)),
    maxPayment: number(
      '--max-payment <amount>',
      'the most that a winner is paid; a higher bid loses',
      positive,
    ),
    feePercent: number(
      '--fee-percent <r>',
      "the platform's fee, in percent of each payment; the budget covers it",
      within(0, 1000),
    ),
    feeEach: number(
      '--fee-each <amount>',
      'a fixed fee for each winner; the budget covers it',
      atLeast(0),
    ),
  }),
  ...group('Prior:', [...READ_PEOPLE, 'bound'], {
    mu: number(
      '--mu <m>',
      'how large effects may be: their prior variance over that of the noise (default: 1)',
      positive,
    ),
    kappa: number('--kappa <k>', 'prior variance; with --sigma, in place of --mu', positive),
    sigma: number('--sigma <s>', 'standard deviation of the noise', positive),
  }),
  ...group('Prior:', READ_PEOPLE, {
    r2: number(
      '--r2 <share>',
      "in place of --mu: the share of the outcome's variance that the features should explain",
      checkShare,
    ),
  }),
  ...group('Columns:', READ_PEOPLE, {
    cost: text(
      '--cost <column>',
      'the column of bids (default: the one named cost, bid, price or ask)',
    ),
    id: text(
      '--id <column>',
      "the column of people's ids, by which they will be paid (default: one named like an id, or row numbers)",
    ),
    repeatedRows: choice('--repeated-rows <keep>', 'which to keep of two rows for one person', [
      'first',
      'last',
    ]),
    features: list('--features <a,b>', 'use only these columns as features'),
    exclude: list('--exclude <a,b>', 'leave these columns out'),
    categorical: list(
      '--categorical <a,b>',
      'treat these columns as categories, even if they hold numbers',
    ),
    split: list('--split <a,b>', 'tick-box answers such as "Cat;Dog": a 0/1 feature for each box'),
    dropBookkeeping: toggle('--drop-bookkeeping', 'leave out times, statuses and contact details'),
  }),
  ...group('Bids:', READ_PEOPLE, {
    bids: file(
      '--bids <file>',
      'take the bids from this table, joined by id; to choose its sheet, write --sheet bids:2',
    ),
    bidId: text(
      '--bid-id <column>',
      "the column of ids in the file of bids (default: the one that matches the panel's ids)",
    ),
    repeatedBids: choice(
      '--repeated-bids <keep>',
      'which to keep of two bids from one person (default: error)',
      KEEPS,
    ),
    unreadable: choice(
      '--unreadable <how>',
      'what to do with a bid that is not an amount (default: error)',
      ['skip', 'error'],
    ),
    currency: text('--currency <code>', 'the currency of the bids, such as USD', checkCurrencyCode),
    bidDecimalMark: choice(
      '--bid-decimal-mark <mark>',
      'as --decimal-mark, but for the bids alone',
      DECIMAL_MARKS,
    ),
  }),
  ...group('Model:', READ_PEOPLE, {
    terms: texts('--term <expr>', "add a feature such as 'age^2'; repeatable"),
    standardize: toggle('--standardize', 'give each number mean 0 and variance 1', false),
    intercept: toggle('--intercept', 'add a constant feature', false),
    robust: toggle(
      '--robust',
      'give people with unusual features less weight, when choosing and when fitting',
    ),
    normalize: choice(
      '--normalize <how>',
      "how each person's vector of features is brought to length 1 or less",
      NORMALIZATIONS,
      'max',
    ),
    missing: choice(
      '--missing <how>',
      'what to do with a row that lacks a feature',
      ['skip', 'mean', 'error'],
      'skip',
    ),
    have: file(
      '--have <file>',
      'a table of people whose answers you already have, such as the file of fit --export; under a plan, they cannot win again',
    ),
  }),
  ...group('Purpose (not for proportional-share or pruning):', READ_PEOPLE, {
    focus: list('--focus <a,b>', "buy for these columns' effects, with the others as controls"),
    target: file('--target <file>', 'buy for the best predictions for the people in this table'),
  }),
  ...group('Reading the main table:', [...READ_PEOPLE, 'fit', 'payouts'], {
    delimiter: dialect('--delimiter <mark>', 'what separates cells, such as ";" or tab'),
    encoding: dialect('--encoding <name>', 'the text encoding, such as utf-16le or windows-1250'),
    sheet: dialect('--sheet <name>', 'which sheet of a workbook, by name or number'),
  }),
  ...group('Cells (in every file):', [...READ_PEOPLE, 'fit'], {
    decimalMark: choice(
      '--decimal-mark <mark>',
      'says whether 1,234 has a decimal comma',
      DECIMAL_MARKS,
    ),
    dateOrder: choice(
      '--date-order <order>',
      'says whether 01/02/2024 has its day or its month first',
      DATE_ORDERS,
    ),
    missingCodes: list(
      '--missing-codes <a,b>',
      'cells that mean no value, such as -99; in columns of text, these are used in place of NA and the like',
    ),
  }),
};

export type SettingName = keyof typeof SETTINGS;

export type Settings = {
  readonly [Name in SettingName]?: Parameters<(typeof SETTINGS)[Name]['check']>[1];
};

/** What `plan` chooses unless told otherwise. It takes every setting of `run` but the bids themselves. */
export const PLAN_DEFAULTS = {
  mechanism: 'clock',
  guarantee: 12,
  decimals: 2,
  r2: 0.5,
  dropBookkeeping: true,
  repeatedBids: 'first',
  unreadable: 'skip',
  standardize: true,
  intercept: true,
  robust: true,
} as const satisfies Settings;

export const DECLARED = Object.entries(SETTINGS) as [SettingName, Setting & Group][];

/** Such as "--time-limit". */
export function flagOf(name: SettingName): string {
  return SETTINGS[name].flag.split(' ')[0];
}

/** Checks each value on its own. rules.ts has the rules that tie several together. */
export function checkEach(
  settings: Settings,
  nameOf: (name: SettingName) => string = String,
): void {
  for (const [name, setting] of DECLARED) {
    if (settings[name] !== undefined) setting.check(nameOf(name), settings[name]);
  }
}

/** The flag that names a command's second table. Its main table has none. */
export type TableFlag = 'bids' | 'have' | 'target' | 'predict';

export function tableFlagOf(value: string): string | undefined {
  return /^(bids|have|target|predict):./.exec(value)?.[1];
}

/** What --delimiter, --encoding and --sheet say of one table. */
export function dialectOf(
  settings: Settings,
  table?: TableFlag,
): Record<'delimiter' | 'encoding' | 'sheet', string | undefined> {
  // A value for a second table starts with that table's flag, as in "bids:2".
  const prefix = table ? `${table}:` : '';
  const forTable = (given: string | readonly string[] = []) =>
    [given]
      .flat()
      .findLast((value) => tableFlagOf(value) === table)
      ?.slice(prefix.length);
  return {
    delimiter: forTable(settings.delimiter),
    encoding: forTable(settings.encoding),
    sheet: forTable(settings.sheet),
  };
}

/** One setting as it is typed, such as "--budget 100"; nothing if it is off. */
export function asFlag(name: SettingName, value: Settings[SettingName]): string | undefined {
  const flag = flagOf(name);
  if (value === undefined || typeof value === 'boolean') return value ? flag : undefined;
  if (typeof value === 'number' && SETTINGS[name].flag.endsWith('<amount>')) {
    return `${flag} ${asMoney(value)}`;
  }
  if (typeof value !== 'object') return pasteable(flag, String(value));
  const values = SETTINGS[name].type === 'list' ? [asList(value)] : value;
  return values.map((each) => pasteable(flag, each)).join(' ');
}

export function asFlags(settings: Settings): string[] {
  return DECLARED.flatMap(([name]) => asFlag(name, settings[name]) ?? []);
}
