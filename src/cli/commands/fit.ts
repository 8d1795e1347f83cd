import { InvalidArgumentError } from 'commander';
import { parse } from 'csv-parse/sync';
import { InputError } from '../../errors.js';
import type { Cell } from '../../followup/export.js';
import { fit, type FitOptions } from '../../followup/fit-answers.js';
import { rowsToCsv, toCsv } from '../../output/csv-writer.js';
import {
  caveatOnEnds,
  caveatOnLevel,
  describeTurnout,
  effectNotes,
  fitReport,
  INTERVAL,
} from '../../output/fit-report.js';
import { reopen } from '../../record/reopen.js';
import { FAMILIES } from '../../regression/ridge.js';
import { KEEPS } from '../../settings/declarations.js';
import { levelKey } from '../../table/cells/levels.js';
import { readSource } from '../../table/source.js';
import type { Definition } from '../command.js';
import {
  collect,
  flag,
  movedFileFlags,
  OutputFlag,
  parseFlagNumber,
  parseList,
  RESULT_AND_DATA,
} from '../flags.js';
import { loadResultAndData } from '../inputs.js';
import type { Reporter } from '../reporter.js';

export const command: Definition<FitOptions & { predict?: string; export?: string }> = {
  description: 'Fit the regression to the answers that were bought, and test effects.',
  examples: ['bfm fit result.json panel.csv answers.csv --outcome mood --effect age'],
  usual:
    '--outcome --id --effect --treatment --scale --reference --predict --export --finished-only --repeated-answers --json --output',
  formats: ['table', 'json', 'csv', 'html'],
  files: { ...RESULT_AND_DATA, '<outcomes>': 'a table of ids and answers' },
  flags: [
    flag(
      '--outcome <columns>',
      "the column of answers; of several, each person's mean is taken (default: the only column beside the id)",
      collect,
    ),
    flag(
      '--id <column>',
      "the column of ids in <outcomes> (default: the one that matches the panel's ids)",
    ),
    flag('--effect <columns>', "test these features' effects (default: the --focus)", parseList),
    flag(
      '--treatment <columns>',
      'test the randomised arms in these columns of the outcomes',
      collect,
    ),
    flag(
      '--scale <words>',
      'for answers in words: the words from lowest to highest, which score 1, 2, 3 and so on',
      parseScale,
    ),
    new OutputFlag(
      '--export <file>',
      'also write the answers with their features as CSV, for R or for the --have of a second round',
    ),
    flag('--finished-only', 'use just the answers of those whom <outcomes> shows as finished'),
    flag(
      '--repeated-answers <keep>',
      'which to keep of two answers from one person (default: error)',
      KEEPS,
    ),
    flag(
      '--sigma <s>',
      "the noise's standard deviation (default: the auction's, or estimated)",
      parseFlagNumber,
    ),
    flag(
      '--mu <m>',
      "the penalty, with a free intercept: a number, or auto to take it from the answers (default: auto after --robust or --r2; else the auction's prior)",
      (text) => (text === 'auto' ? text : parseFlagNumber(text)),
    ),
    flag('--family <family>', 'the model (default: logistic for yes and no)', FAMILIES),
    flag(
      '--reference <column=level>',
      'the level that the others are compared with; repeatable (default: the most common, or an arm named control)',
      collect,
    ),
    flag('--predict <file>', 'also predict for the rows of this table'),
    ...movedFileFlags(),
  ],

  async run({ args: [resultPath, data, outcomes], flags, reporter }) {
    const { result, sources } = await loadResultAndData(resultPath, data, flags, reporter);
    const files = {
      outcomes: await readSource(outcomes),
      predict: flags.predict === undefined ? undefined : await readSource(flags.predict),
      export: flags.export === undefined ? undefined : exporter(flags.export, reporter),
    };
    const reopened = await reopen(result, sources);
    const fitted = await fit(reopened, files, flags);
    const { effects, predictions, coefficients, contrasts, family, muSource } = fitted;
    const isTesting = (flags.effect ?? flags.treatment) !== undefined;
    [...fitted.warnings, ...fitted.advice].forEach(reporter.warn);
    // JSON and CSV have no place for what a report says beside its figures.
    if (reporter.format === 'json' || reporter.format === 'csv') {
      effectNotes(effects).forEach(reporter.warn);
      const listsEffectsAlone = reporter.format === 'csv' && !predictions && isTesting;
      const remarks = [
        describeTurnout(fitted, result),
        caveatOnEnds(fitted),
        !listsEffectsAlone && caveatOnLevel(result),
      ];
      for (const remark of remarks) if (remark) reporter.tell(remark);
    }
    await reporter.answer(fitted, {
      table: () => fitReport(fitted, result),
      csv() {
        const ofAnswer = family === 'linear' ? (['answerLower', 'answerUpper'] as const) : [];
        if (predictions) return toCsv(predictions, ['id', 'row', ...INTERVAL, ...ofAnswer]);
        if (isTesting) {
          return toCsv(effects, ['name', ...INTERVAL, 'degreesOfFreedom', 'pValue']);
        }
        // Programs may count on these rows: after a focus, and as the auction's prior gives them.
        if (effects.length > 0)
          reporter.warn(
            'These coefficients are shrunk, for prediction. To list the tested effects instead, give --effect.',
          );
        if (fitted.meanEffects) {
          reporter.warn(
            'The coefficient of a column that enters a term is not its effect. For that, give --effect.',
          );
        }
        const rows = muSource === 'auction' ? coefficients : [...coefficients, ...contrasts];
        return toCsv(rows, ['name', ...INTERVAL]);
      },
      html: (pages) => pages.fitPage(fitted, reopened.study, result),
    });
  },
};

/** One line of CSV, so that a word with a comma can stand in double quotes. */
function parseScale(text: string): string[] {
  try {
    // A long list may have been broken over several lines.
    const [words] = parse(text.replace(/\s+/g, ' '), { trim: true });
    const keys = new Set(words.map(levelKey).filter(Boolean));
    if (keys.size > 1 && keys.size === words.length) return words;
  } catch {
    // Stray quotes get the same advice.
  }
  throw new InvalidArgumentError(
    'Give two or more different words, with any that holds a comma in double quotes.',
  );
}

function exporter(path: string, reporter: Reporter) {
  if (path === '-' || /\.(dta|sav|rds)$/i.test(path)) {
    throw new InputError('--export writes a CSV file. Give it a name that ends in .csv.');
  }
  return (rows: Cell[][]) => {
    reporter.alsoWrite(path, rowsToCsv(rows));
  };
}
