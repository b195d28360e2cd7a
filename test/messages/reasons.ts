import { readFileSync } from 'node:fs';

const source = readFileSync('decorators/reasons.ts', 'utf8');
const quotedIn = (text: string) => [...text.matchAll(/'(\w+)'/g)].map(([, name]) => name!);
const unionOf = (name: string) => quotedIn(new RegExp(`type ${name} =[^;]+`).exec(source)![0]);

/** Each reason that the types declare, and the parameters that they promise for it. */
export const REASONS = new Map(
  [.../interface Reasons \{[^}]+/.exec(source)![0].matchAll(/^ {2}(\w+): (.+);$/gm)].map(
    ([, reason, params]) => [reason!, quotedIn(params!)],
  ),
);

/** Each name that the types declare for `expected`. */
export const EXPECTED = [...unionOf('TypeName'), ...unionOf('Expected')];
