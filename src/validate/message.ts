import type { Validation, ValidationArguments } from '../../decorators/validator-registry.js';
import { isList } from '../support/objects.js';

/** Fills in a constraint's message as class-validator does. */
export function formatMessage(message: Validation['message'], args: ValidationArguments): string {
  let text = (typeof message === 'function' ? message(args) : message) ?? '';
  if (isList(args.constraints)) {
    args.constraints.forEach((constraint, i) => {
      const token = `$constraint${i + 1}`;
      if (text.includes(token)) text = text.replaceAll(token, show(constraint));
    });
  }
  text = text.replaceAll('$property', args.property).replaceAll('$target', args.targetName);
  // Last and through a function, so that the user's text is never taken for a token.
  const isShown = ['string', 'number', 'boolean'].includes(typeof args.value);
  return isShown ? text.replaceAll('$value', () => String(args.value)) : text;
}

function show(constraint: unknown): string {
  if (isList(constraint)) return constraint.join(', ');
  return String(typeof constraint === 'symbol' ? constraint.description : constraint);
}
