import type { TextOptions } from '../../decorators/options.js';
import { SchemaError } from '../../decorators/schema-error.js';

/** The values of each option. The first is the default. */
const CHOICES = {
  blank: ['keep', 'absent'],
  repeated: ['error', 'last'],
  lineBreaks: ['keep', 'lf'],
} as const;

const NAMES = Object.keys(CHOICES) as (keyof TextOptions)[];

/** What holds where nothing else is said. */
export const USUAL_TEXT_RULES: Required<TextOptions> = {
  blank: 'keep',
  repeated: 'error',
  lineBreaks: 'keep',
};

/** The options of `under` and, where it has them, of `over`. Always in one order, as views are known by their JSON. */
export function overlay<T extends TextOptions>(under: T, over: TextOptions): T {
  const { blank, repeated, lineBreaks } = under;
  return {
    blank: over.blank ?? blank,
    repeated: over.repeated ?? repeated,
    lineBreaks: over.lineBreaks ?? lineBreaks,
  } as T;
}

/** `where` opens the message. */
export function assertTextOptions(options: TextOptions, where: string): void {
  for (const name of NAMES) {
    const choices: readonly string[] = CHOICES[name];
    if (choices.includes(options[name] ?? choices[0]!)) continue;
    throw new SchemaError(`${where} ${name} is '${choices.join("' or '")}'`);
  }
}

/** Two bits an option: not given, its first value, its second, or a wrong one. */
export function textFlagsOf({ blank, repeated, lineBreaks }: TextOptions): number {
  return (
    bitsOf(blank, CHOICES.blank) |
    (bitsOf(repeated, CHOICES.repeated) << 2) |
    (bitsOf(lineBreaks, CHOICES.lineBreaks) << 4)
  );
}

function bitsOf(value: string | undefined, choices: readonly string[]): number {
  return value === undefined || value === null ? 0 : choices.indexOf(value) + 1 || 3;
}
