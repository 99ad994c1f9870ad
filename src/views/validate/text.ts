import type { Validation } from '../../analysis/validate/validate.js';
import type { Grid } from '../kit/grid.js';
import { counted, duration } from '../kit/numbers.js';
import { blocks, facts, heading, printable, table, wrap } from '../kit/text.js';
import {
  bootstrapGrid,
  comparisonGrid,
  foldGrid,
  influenceGrid,
  modelGrid,
  rowGrid,
  validationFinding,
} from './tables.js';

const FOLDS = 20;
const ROWS = 5;

const titled = (title: string, grid: Grid): string | false =>
  grid.rows.length > 0 && `${heading(title)}\n${table(grid)}`;

export function validationText(result: Validation): string {
  const { models, folds, bootstrap } = result;
  return blocks(
    wrap(validationFinding(result)),
    models.length > 1 && titled('Models, by held-out error', modelGrid(result)),
    titled('Whether more parameters are worth having', comparisonGrid(result)),
    result.fittedFormula !== '' &&
      `${heading(`Fitted to all ${counted(result.rows, 'row')}`)}\n  ${printable(result.fittedFormula)}`,
    result.scheme !== 'leave-one-out' &&
      titled(folds.length > FOLDS ? `The ${FOLDS} hardest folds` : 'Folds', foldGrid(result, FOLDS)),
    titled('Rows that are predicted worst', rowGrid(result, ROWS)),
    titled('Rows that move the fit most', influenceGrid(result, ROWS)),
    bootstrap !== null &&
      titled(
        `Coefficients over ${counted(bootstrap.resamples, 'resample')} of the rows`,
        bootstrapGrid(result, bootstrap),
      ),
    facts([
      ['took', `${duration(result.seconds)}, seed ${result.seed}`],
      ['more', `--out rows.csv writes every row${bootstrap ? '' : ', and --bootstrap adds intervals'}`],
    ]),
  );
}
