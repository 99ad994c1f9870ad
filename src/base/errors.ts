import { messageOf } from '../../kernels/graph/errors.js';
import { mentionedIn, worded } from './mentions.js';

export { option } from './mentions.js';

/** The caller's input or options are wrong. The message names the cause and the fix. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The keys of the options that the message speaks of, in its order. */
  readonly options: readonly string[];
  readonly #unworded: string;

  /** `message` may mention options with `option`. The error's own `message` has them as a program writes them. */
  constructor(message = '', errorOptions?: ErrorOptions) {
    super(worded(message), errorOptions);
    this.options = mentionedIn(message);
    this.#unworded = message;
  }

  /** See `unworded`. */
  static unworded(error: InputError): string {
    return error.#unworded;
  }
}

/** Any error's message with its mentions still open: to build a longer message on, or to post to another thread. */
export const unworded = (error: unknown): string =>
  error instanceof InputError ? InputError.unworded(error) : messageOf(error);
