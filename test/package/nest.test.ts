import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { expectValid } from '../frameworks/support/nest-openapi.js';
import { BUILD, BUNDLED, DTOS, MAIN } from './nest-app.js';
import { run, scratch } from './project.js';

const folder = scratch();
const tarball = inject('tarball');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe.each([
  { nest: 10, swagger: 8, validator: '0.14.0', type: 'commonjs' },
  { nest: 11, swagger: 11, validator: '0.14', type: 'commonjs' },
  { nest: 12, swagger: 12, validator: '0.15', type: 'module' },
])('Nest $nest with Swagger $swagger and its CLI plugin', ({ nest, swagger, validator, type }) => {
  const project = join(folder, String(nest));
  let printed: { document: any; answers: object };

  beforeAll(() => {
    mkdirSync(project);
    const files = {
      'package.json': JSON.stringify({ private: true, type }),
      'user.dto.ts': DTOS,
      'main.controller.ts': MAIN,
      'build.cjs': BUILD,
      'bundled.mjs': BUNDLED,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
    const packages = [
      ...['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@${nest}`),
      `@nestjs/swagger@${swagger}`,
      `class-validator@${validator}`,
      ...['class-transformer', 'rxjs', 'typescript@5', '@types/node@20', tarball],
    ];
    run(
      project,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--ignore-scripts',
      ...packages,
    );
    run(project, 'node', 'build.cjs');
    expect(readFileSync(join(project, 'out/user.dto.js'), 'utf8')).toContain(
      '_OPENAPI_METADATA_FACTORY',
    );
    printed = JSON.parse(run(project, 'node', 'out/main.controller.js'));
  });

  test('binds and encodes, and answers 415 for a body that no parser took', () => {
    const defaults = { pets: [], trace: '' };
    expect(printed.answers).toEqual({
      created: { user: { full_name: 'Jo', ...defaults } },
      mistyped: 400,
      empty: defaults,
      form: { full_name: 'Al', ...defaults },
      text: 415,
      unparsed: 415,
    });
  });

  test.runIf(swagger >= 11)(
    'publishes the fields in outside names, with their comments',
    async () => {
      const { document } = printed;
      await expectValid(document);
      const { User, Admin, UpdateUser, Pet } = document.components.schemas;
      const pet = { $ref: '#/components/schemas/Pet' };
      const fullName = { type: 'string', description: 'What to call them', example: 'Jo' };
      expect(User).toEqual({
        type: 'object',
        properties: {
          id: { type: 'integer', readOnly: true },
          full_name: fullName,
          password: { type: 'string', writeOnly: true },
          pets: { type: 'array', items: pet },
          by_name: { type: 'object', additionalProperties: pet },
        },
        required: ['id', 'full_name'],
      });
      expect(Admin).toEqual(User);
      expect(Object.keys(UpdateUser.properties).sort()).toEqual([
        'by_name',
        'full_name',
        'password',
        'pets',
      ]);
      expect([UpdateUser.required, UpdateUser.properties.full_name]).toEqual([
        undefined,
        { ...fullName, nullable: true },
      ]);
      expect(Pet.properties).toEqual({ kind: { type: 'string', enum: ['cat', 'dog'] } });
      expect(document.paths['/'].get.parameters).toEqual([
        {
          name: 'per_page',
          in: 'query',
          required: false,
          description: 'Rows in a page',
          schema: { type: 'integer', default: 20 },
        },
      ]);
      expect(JSON.stringify(document)).not.toContain('hunter2');
    },
  );

  test.runIf(nest === 12)("an @Exclude holds in a bundle with class-transformer's ES build", () => {
    const { metafile } = buildSync({
      absWorkingDir: project,
      entryPoints: ['bundled.mjs'],
      outfile: 'out/bundle.mjs',
      bundle: true,
      platform: 'node',
      format: 'esm',
      mainFields: ['module', 'main'],
      conditions: ['module'],
      external: ['@nestjs/*', 'rxjs', 'class-validator', 'reflect-metadata'],
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).join()).toContain('class-transformer/esm5/index.js');
    expect(run(project, 'node', 'out/bundle.mjs').trim()).toBe('{"name":"a"}');
  });
});
