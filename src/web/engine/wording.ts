// Options as the page names them: by the label of their control, or else by the flag that the command line has for them.
import type { Wording } from '../../base/mentions.js';
import { asFlag } from '../../options/wording.js';

const CONTROLS: Readonly<Record<string, string>> = {
  formula: 'Formula',
  loss: 'Loss',
  sigma: 'Sigma of each row',
  backend: 'Back end',
  response: 'Column to explain',
  timeLimit: 'Time limit',
};

export const asControl: Wording = (key, example) => {
  if (key === 'parameters' && example === undefined) return 'parameter';
  if (!Object.hasOwn(CONTROLS, key)) return asFlag(key, example);
  return example === undefined ? `“${CONTROLS[key]}”` : `“${CONTROLS[key]}” set to ${example}`;
};
