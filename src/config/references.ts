import type { Refusal } from '../errors/refusal.js';
import { PROBLEMS } from './problems.js';

/** `$NAME`, `${NAME}`, or `${NAME:-operand}` and its kin. */
export interface Reference {
  readonly name: string;
  readonly hasBraces: boolean;
  /** `-` gives a default, `?` demands a value, and `+` replaces one. */
  readonly operator: string | undefined;
  /** A colon before the operator makes an empty value count as unset. */
  readonly refusesEmpty: boolean;
  readonly operand: Template;
}

/** A value as plain text and the references in it. */
export type Template = (string | Reference)[];

const TOKEN = /\$\$|\\\$|\$([a-z_]\w*)|\$\{(?:([a-z_][\w.]*)(?:(\})|(:?)([-?+])))?|[{}]/gi;

/** Finds the references in a value. In a `.env` file, `\$` is a dollar sign too. */
export function parseTemplate(text: string, isDotenv: boolean): Template | Refusal {
  /** The whole value, then each operand that is open. `braces` counts the plain `{` open in it. */
  const open = [{ parts: [] as Template, braces: 0 }];
  let copied = 0;
  for (TOKEN.lastIndex = 0; ;) {
    const match = TOKEN.exec(text);
    const inner = open.at(-1)!;
    const plain = text.slice(copied, match?.index);
    if (plain !== '') inner.parts.push(plain);
    if (!match) return open.length === 1 ? inner.parts : PROBLEMS.badReference;

    const [token, bare, braced, closed, colon, operator] = match;
    const name = bare ?? braced;
    if (name !== undefined) {
      const [hasBraces, refusesEmpty] = [bare === undefined, colon === ':'];
      const operand: Template = [];
      inner.parts.push({ name, hasBraces, operator, refusesEmpty, operand });
      if (hasBraces && !closed) open.push({ parts: operand, braces: 0 });
    } else if (token === '${') return PROBLEMS.badReference;
    else if (token === '}' && inner.braces === 0 && open.length > 1) open.pop();
    else if (token === '{' || token === '}') {
      inner.braces += token === '{' ? 1 : -1;
      inner.parts.push(token);
    } else if (token === '$$' || isDotenv) inner.parts.push('$');
    else {
      // Elsewhere the backslash is plain text, and the dollar sign is looked at anew.
      inner.parts.push('\\');
      TOKEN.lastIndex--;
    }
    copied = TOKEN.lastIndex;
  }
}
