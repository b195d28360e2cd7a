import type { Message } from '../decorators/message.js';
import { wantCodegen } from './codegen/program.js';
import { configured } from './errors/reword.js';

/** The options of {@link configure}. One that is left out stays as it is. */
export interface Configuration {
  /** `false` stops all use of `new Function`. The results are the same, only slower. */
  codegen?: boolean;
  /** Rewords the issues that no field, call or adapter has. `undefined` removes it. */
  message?: Message | undefined;
}

/**
 * Sets options for the whole process. Under a Content-Security-Policy, switching `codegen` off
 * up front also avoids the one violation report that finding out would cause.
 *
 * @example
 * configure({ codegen: false });
 */
export function configure(options: Configuration): void {
  if (options.codegen !== undefined) wantCodegen(options.codegen);
  if ('message' in options) configured.message = options.message;
}
