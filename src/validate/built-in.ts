import type { ValidationArguments, Validator } from '../../decorators/validator-registry.js';
import { withIndexedLists } from './indexed-list.js';
import type { Check } from './plan.js';
import { quickTestOf } from './quick-tests.js';

// class-validator registers its constraints just as users register theirs, under any name, and
// hides each function in a wrapper. So a name alone never shows that a constraint is built in.

/** In a stack trace: a file of the library's `decorator` folder, called by the wrapper beside that folder. */
const LIBRARY_FRAMES = /[ (](\S+)decorator[\\/]\w+[\\/]\w+\.[jt]s:.*\n.*\1register-decorator\./;

/**
 * Puts a quick test in front of a validator, once its first call has shown that the library's own
 * code reads the arguments. Where a bundler has merged the files nothing shows that, and it always runs.
 */
export function withQuickTest(
  validator: Validator,
  name: string | undefined,
  constraints: unknown,
): Validator {
  if (name === 'arrayUnique') return withIndexedLists(validator);
  const passes = Array.isArray(constraints) && quickTestOf(name ?? '', constraints);
  if (!passes) return validator;
  let isBuiltIn: boolean | undefined;

  function identify(value: unknown, args: ValidationArguments): unknown {
    let stack = '';
    const get = (_: object, key: keyof ValidationArguments): unknown => {
      stack ||= String(new Error().stack);
      return args[key];
    };
    const answer = validator.validate(value, new Proxy<ValidationArguments>(args, { get }));
    // A second wrapper is that of a user's constraint, which calls the built-in one.
    isBuiltIn = stack.split('register-decorator').length === 2 && LIBRARY_FRAMES.test(stack);
    return answer;
  }

  return {
    validate: (value, args) =>
      (isBuiltIn && passes(value)) ||
      (isBuiltIn === undefined ? identify(value, args) : validator.validate(value, args)),
    defaultMessage: (args) => validator.defaultMessage!(args),
  };
}

const USUAL_NAMES =
  /^(is(Defined|String|Number|Int|Boolean|Date|Array|Enum|In|NotIn|NotEmpty|Positive|Negative|Length|Email|Uuid|Url|DateString|Iso8601|NumberString|Alpha|Alphanumeric|MongoId|HexColor|Decimal|Ip)|(min|max)(Length|Date)?|matches|contains|equals|array(MinSize|MaxSize|NotEmpty|Unique))$/;
const USUAL_WORDING =
  /^(each value in )?(\$property (must|should|is not) |All \$property's|m..imal allowed date)/;

/**
 * Whether a constraint has the name and wording of a usual built-in one, which reads no other field
 * and may run twice. That holds in a bundle too, but is no proof: its validator must still be asked.
 */
export function looksBuiltIn({ name, validator, validation, constraintClass }: Check): boolean {
  const { constraints, validateIf } = validation;
  if (!validator || validateIf || constraintClass.async || !USUAL_NAMES.test(name)) return false;
  if (constraints?.some((argument) => typeof argument === 'function')) return false;
  try {
    return USUAL_WORDING.test(
      validator.defaultMessage!({ constraints, value: '' } as ValidationArguments),
    );
  } catch {
    return false;
  }
}
