// Some of class-validator's constraints each cost more than all the rest of a model. A quick test
// accepts only values that the library would accept, and says nothing of any other.

type QuickTest = (value: unknown) => boolean;

interface EmailOptions {
  require_display_name?: boolean;
  domain_specific_validation?: boolean;
  blacklisted_chars?: string;
  host_blacklist?: unknown[];
  host_whitelist?: unknown[];
}

const HOST = '(?:[a-z\\d]+(?:-+[a-z\\d]+)*\\.)+[a-z]{2,}';
const EMAIL = new RegExp(`^[\\w%+'-]+(?:\\.[\\w%+'-]+)*@${HOST}$`, 'i');
const WEB_ADDRESS = new RegExp(`^https?://(?![^/?#]{64})${HOST}(?:[/?#][\\w/?#&=%.+~-]*)?$`, 'i');

/** The quick test for a built-in constraint with these arguments, if there is one. */
export function quickTestOf(name: string, [first, second]: unknown[]): QuickTest | undefined {
  switch (name) {
    case 'isLength':
      return lengthTest(first as number, second as number | undefined);
    case 'minLength':
      return lengthTest(first as number);
    case 'maxLength':
      return lengthTest(0, first as number);
    case 'isEmail':
      // No part of so short an address can be too long.
      return (value) => fits(value, 64, EMAIL) && !narrowsEmail(first as EmailOptions);
    case 'isUrl':
      return first === undefined ? (value) => fits(value, 2000, WEB_ADDRESS) : undefined;
    case 'isEnum': {
      const members = Object(first) as Record<string, unknown>;
      const keys = new Map(Object.keys(members).map((key) => [members[key], key]));
      return (value) => keys.has(value) && members[keys.get(value)!] === value;
    }
  }
  return undefined;
}

function fits(value: unknown, maxLength: number, pattern: RegExp): boolean {
  return typeof value === 'string' && value.length <= maxLength && pattern.test(value);
}

/** Asked for each value, as an application may fill its lists of hosts at any time. */
function narrowsEmail(options: EmailOptions | undefined): unknown {
  return (
    options &&
    (options.require_display_name ||
      options.domain_specific_validation ||
      options.blacklisted_chars ||
      options.host_blacklist?.length ||
      options.host_whitelist?.length)
  );
}

/** The library leaves some code units out of a length, but none below the surrogates. */
function lengthTest(min: number, max = Infinity): QuickTest {
  return (value) => {
    if (typeof value !== 'string' || !(value.length >= min && value.length <= max)) return false;
    for (let i = 0; i < min; i++) if (value.charCodeAt(i) >= 0xd800) return false;
    return true;
  };
}
