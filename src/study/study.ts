// Encodes a panel as vectors, and builds the model by which an auction values them.

import { InputError } from '../errors.js';
import { gather, placesIn, type Targets, type Vectors } from '../math/pool.js';
import { buildModel, findTooLong, keepRows, type Model, project } from '../model/model.js';
import { focusTargets, predictionTargets } from '../model/targets.js';
import { listSome, quote } from '../text.js';
import type { MatchingRows } from './columns.js';
import { encode, type Encoding } from './encoding.js';
import { inOrderOfLots } from './lottery.js';
import { withTheirTerms } from './mean-slopes.js';
import type { Panel } from './panel.js';
import type { Purpose } from './purpose.js';

/** The parts of a panel that a study drops, because its vectors replace them. */
type Replaced = 'columns' | 'features' | 'earlier' | 'purpose' | 'lines';

/** A panel made ready for an auction. Under a lottery, its `rows` are in the order of the lots. */
export interface Study extends Omit<Panel, Replaced> {
  /** In the order of `rows`. */
  readonly vectors: Vectors;
  /** In the order of `rows`, with --robust alone. */
  readonly weights?: Float64Array;
  readonly encoding: Encoding;
  /** Made from the rows of `basis`. */
  readonly model: Model;
  /** The rows of --have. */
  readonly measured?: Pick<MatchingRows, 'table' | 'rows'> & Pick<Study, 'vectors' | 'weights'>;
  /** From --focus or --target. */
  readonly targets?: Targets;
  /** The rows of --target, scaled as `vectors` are but with no weights. */
  readonly toPredict?: Vectors;
}

export function buildStudy({ columns, features, earlier, purpose, lines, ...panel }: Panel): Study {
  const { name, settings, basis, lottery } = panel;
  const { intercept = false } = settings;
  if (features.length === 0 && settings.r2 !== undefined) throw noFeatureIn(panel);
  const all = encode(name, { features, intercept }, columns, basis);
  const model = buildModel(all, settings);
  const tooLong = lines ? findTooLong(all) : -1;
  if (lines && tooLong >= 0) {
    throw new InputError(
      `${name}, line ${lines[tooLong]}: this row's vector is longer than 1, ` +
        'which --normalize none does not allow. Use --normalize max, or scale the data.',
    );
  }
  const encoding = { features, intercept, normalize: model.normalize, scale: model.scale };
  const vectorsOf = (own: MatchingRows) => encode(own.table.name, encoding, own.columns, own.rows);
  const encodeMeasured = (own: MatchingRows) => {
    const vectors = vectorsOf(own);
    return { table: own.table, rows: own.rows, vectors, weights: project(model, vectors) };
  };
  const targetsFor = (aim: Purpose) => {
    if ('effects' in aim) {
      const focus = panel.rules.focusesOnMeanSlope
        ? withTheirTerms(aim.effects, { ...panel, encoding })
        : aim.effects;
      return { targets: focusTargets(model, focus, all.dimension) };
    }
    const toPredict = vectorsOf(aim);
    return { targets: predictionTargets(model, toPredict), toPredict };
  };
  const rows = lottery === undefined ? panel.rows : inOrderOfLots(panel.rows, panel.idOf, lottery);
  const places = placesIn(basis, rows);
  const { weighting } = model;
  return {
    ...panel,
    rows,
    bids: Float64Array.from(placesIn(panel.rows, rows), (place) => panel.bids[place]),
    // In file order the vectors can stay where they are, which halves the memory that they take.
    vectors: lottery === undefined ? keepRows(all, places) : gather(all, places),
    weights: weighting && Float64Array.from(places, (place) => weighting.weights[place]),
    encoding,
    model,
    measured: earlier && encodeMeasured(earlier),
    ...(purpose && targetsFor(purpose)),
  };
}

/** A model of the intercept alone is allowed, but not with --r2, the share that features explain. */
function noFeatureIn({ name, leftOut }: Pick<Panel, 'name' | 'leftOut'>): InputError {
  const columns = leftOut.map((column) => `${quote(column.name)} (${column.reason})`);
  return new InputError(
    `${name} is left with no feature. Add a column that differs between people, or name one with --features.` +
      (columns.length > 0 ? ` bfm left out ${listSome(columns, 30)}.` : ''),
  );
}
