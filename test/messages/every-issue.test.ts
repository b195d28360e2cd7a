import { readdirSync, readFileSync } from 'node:fs';
import { attempt, configure, type Message, type MessageDetails } from 'fieldtag';
import { afterEach, expect, test } from 'vitest';
import { FAULTS } from './faults.js';
import { EXPECTED, REASONS } from './reasons.js';

afterEach(() => configure({ message: undefined }));

/** Those of a server's own parsers, which adapters.test.ts raises. */
const BY_SERVERS = /^(server[A-Z]|badCompression|badPathEscape|unexpectedFile|emptyJson)/;
/** Two need an ORM, and one a user who may not read a file. Each shares its way out with one here. */
const NOT_RAISED = ['brokenKey', 'foreignKeyDiffers', 'forbiddenFile'];

const byReason: Message = (_, { reason }) => `<${reason}>`;
const errorOf = async (action: () => unknown) => (await attempt(async () => action())).error!;

test('there is a fault for each reason', () => {
  const raised = new Set<string>([...FAULTS.map(([reason]) => reason), ...NOT_RAISED]);
  expect([...REASONS.keys()].filter((name) => !raised.has(name) && !BY_SERVERS.test(name))).toEqual(
    [],
  );
});

test.each(FAULTS)(
  '%s is reworded, and only its message changes (%#)',
  async (reason, raise) => {
    const usual = await errorOf(() => raise({}));
    const seen: MessageDetails[] = [];
    configure({ message: (issue, details) => (seen.push(details), byReason(issue, details)) });
    const errors = [await errorOf(() => raise({}))];
    if (raise.length > 0) {
      configure({ message: () => 'too far out' });
      errors.push(await errorOf(() => raise({ message: byReason })));
    }

    for (const { issues, message } of errors) {
      const worded = usual.issues.map((issue) => ({
        ...issue,
        message: expect.stringMatching(/^<\w+>$/),
      }));
      expect(issues).toStrictEqual(worded);
      expect(message).toContain(`<${reason}>`);
    }
    const { params, expected } = seen.find((details) => details.reason === reason)!;
    expect(Object.keys(params)).toEqual(expect.arrayContaining(REASONS.get(reason)!));
    if (reason !== 'constraint') expect(EXPECTED).toContain(expected);
  },
  60_000,
);

test('only the wording files make an issue', () => {
  const makers = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .filter((name) =>
      /new Refusal\(|\brefusal\(|\bcode: '\w+',[^}]*message: ['"`]/.test(
        readFileSync(`src/${name}`, 'utf8'),
      ),
    );
  expect(makers.map((name) => name.replaceAll('\\', '/')).sort()).toEqual([
    'adapters/http/english.ts',
    'config/problems.ts',
    'data/english.ts',
    'errors/english.ts',
    'errors/refusal.ts',
  ]);
});

const page = readFileSync('docs/errors.md', 'utf8');
const sectionOf = (heading: string) =>
  page.split(/^#+ /m).find((text) => text.startsWith(`${heading}\n`))!;

test('the docs list each reason with its parameters', () => {
  const rows = sectionOf('Reasons')
    .split('\n')
    .filter((line) => line.startsWith('|'));
  const listed = [...rows.join('').matchAll(/`(\w+)(?:\(([\w, ]+)\))?`/g)].map(
    ([, name, params]) => [name!, params?.split(', ') ?? []] as const,
  );
  expect(new Map(listed)).toEqual(REASONS);
});

test('the docs list each name of what is expected', () => {
  const listed = [...sectionOf('What is expected').matchAll(/`'(\w+)'`/g)].map(([, name]) => name);
  expect(new Set(listed)).toEqual(new Set(EXPECTED));
});
