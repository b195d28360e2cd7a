import { expect, test } from 'vitest';
import manifest from '../package.json' with { type: 'json' };

/** Programs depend on these names for good. Add to the lists; never take from them. */
const ENTRY_POINTS = {
  '.': [
    () => import('fieldtag'),
    'MappingError SchemaError attempt bindForm bindQuery bindRequest clone configure decode diff encode field fieldsOf formState get getAll getAs has mapTo merge mergeAll mergeInto model omit partial patch pick set standardSchema t toForm toJsonSchema unset',
  ],
  './config': [
    () => import('fieldtag/config'),
    'loadConfig parseYaml readConfig readDocuments toYaml',
  ],
  './data': [
    () => import('fieldtag/data'),
    'SKIP autotype compact entries flatten interpolate isEmpty join mapLeaves pluck setIfEmpty split stringify toXml unflatten walk',
  ],
  './nest': [
    () => import('fieldtag/nest'),
    'ClassSerializerInterceptor FieldtagInterceptor FieldtagPipe ValidationPipe',
  ],
  './express': [() => import('fieldtag/express'), 'bind problemHandler'],
  './fastify': [() => import('fieldtag/fastify'), 'bind problemHandler'],
} as const;

test('the package has these entry points', () => {
  expect(Object.keys(manifest.exports)).toEqual([...Object.keys(ENTRY_POINTS), './package.json']);
});

test.each(Object.entries(ENTRY_POINTS))(
  '%s exports exactly its names',
  async (_, [load, names]) => {
    expect(Object.keys(await load()).sort()).toEqual(names.split(' '));
  },
);

test('t has exactly its types', async () => {
  const { t } = await import('fieldtag');
  expect(Object.keys(t).sort().join(' ')).toBe(
    'custom day decimal duration enum epoch int json map record set tagged tuple union unknown',
  );
});
