import { readFileSync } from 'node:fs';
import { field, get, getAll, model, t } from 'fieldtag';
import { loadConfig, readConfig, readDocuments } from 'fieldtag/config';
import { describe, expect, it } from 'vitest';
import { save } from './support.js';

const original = (name: string) => new URL(`files/${name}`, import.meta.url);
const fromWindows = (name: string) => {
  const text = readFileSync(original(name), 'utf8').replaceAll('\n', '\r\n');
  return save(name, Buffer.from(`\ufeff${text}`, 'utf16le'));
};

describe.each([
  ['as it is', original],
  ['in UTF-16 with CRLF', fromWindows],
])('a file %s, in the style of', (_, file) => {
  it('CloudFormation', () => {
    const data = readConfig(file('cloudformation.yaml'));
    expect(get(data, 'Outputs.Queue.Value')).toEqual({ '!GetAtt': 'Arrivals.Arn' });
    expect(get(data, 'Resources.Arrivals.Properties.Zone.!Select')).toEqual([0, { '!GetAZs': '' }]);
    expect(getAll(data, '..!Ref')).toEqual(['Stage', 'AWS::NoValue']);

    class Parameter {
      @field(String) Default!: string;
    }
    class Resource {
      @field(String) Type!: string;
      @field(t.record(t.unknown)) Properties!: Record<string, unknown>;
    }
    class Template {
      @field(String) AWSTemplateFormatVersion!: string;
      @field(t.record(Parameter)) Parameters!: Record<string, Parameter>;
      @field(t.record(Resource)) Resources!: Record<string, Resource>;
    }
    const template = loadConfig(Template, { files: [file('cloudformation.yaml')] });
    expect(template.Parameters.Account!.Default).toBe('012345678901');
    expect(template.Resources.Receipts).toEqual({
      Type: 'AWS::S3::Bucket',
      Properties: { BucketName: { '!Sub': 'receipts-${Stage}-${AWS::Region}' } },
    });
  });

  it('Spring profiles', () => {
    const path = file('application.yml');
    expect(get(readConfig({ path, document: 1 }), 'server.port')).toBe(8081);
    expect(get(readConfig({ path, document: 0 }), '["server.port"]')).toBe(8080);

    class Datasource {
      @field(String) url!: string;
      @field(t.int, { path: 'hikari.maximum-pool-size' }) poolSize!: number;
    }
    class Application {
      @field(t.int, { path: 'server.port' }) port!: number;
      @field(String, { path: 'spring.application.name' }) name!: string;
      @field(Datasource, { path: 'spring.datasource' }) datasource!: Datasource;
      @field(t.record(String), { path: 'logging.level' }) levels!: Record<string, string>;
    }
    const document = (data: object) => {
      const key = 'spring.config.activate.on-profile';
      return (get(data, key) ?? get(data, `["${key}"]`) ?? 'live') === 'live';
    };
    expect(loadConfig(Application, { files: [{ path, document }] })).toEqual({
      port: 8080,
      name: 'ledger',
      datasource: { url: 'jdbc:postgresql://db/ledger', poolSize: 40 },
      levels: { 'org.hibernate.SQL': 'DEBUG', root: 'WARN' },
    });
  });

  it('Kubernetes manifests', () => {
    const path = file('kubernetes.yaml');
    const documents = readDocuments(path);
    expect(documents.map(({ kind }) => kind)).toEqual(['Service', 'Deployment']);
    expect(get(documents[0], 'metadata.labels["app.kubernetes.io/name"]')).toBe('ledger');

    class Container {
      @field([String]) args!: string[];
    }
    class Deployment {
      @field(t.record(String), { path: 'metadata.labels' }) labels!: Record<string, string>;
      @field(t.int, { path: 'spec.replicas' }) replicas!: number;
      @field([Container], { path: 'spec.template.spec.containers' }) containers!: Container[];
    }
    expect(
      loadConfig(Deployment, {
        files: [{ path, document: ({ kind }) => kind === 'Deployment', expand: true }],
      }),
    ).toEqual({
      labels: { 'app.kubernetes.io/version': '1.10' },
      replicas: 3,
      containers: [{ args: ['--port=$(PORT)', '-v'] }],
    });
  });

  it('Compose', () => {
    const data = readConfig(file('compose.yaml'));
    expect(get(data, 'services.db.restart')).toBe('${RESTART:-unless-stopped}');

    @model({ naming: 'snake_case' })
    class Service {
      @field(String) image!: string;
      @field(t.enum(['always', 'unless-stopped'])) restart!: 'always' | 'unless-stopped';
      @field(t.duration) stopGracePeriod!: number;
      @field(t.int) scale = 1;
      @field([String]) ports: string[] = [];
      @field(t.record(String)) environment: Record<string, string> = {};
    }
    class Compose {
      @field(t.record(Service)) services!: Record<string, Service>;
    }
    const { services } = loadConfig(Compose, {
      files: [file('compose.yaml'), file('compose.env')],
      env: { SCALE: '3' },
      expand: true,
      yamlTags: { '!reset': (value) => value },
    });
    expect(services.api).toEqual({
      image: 'ledger:1.10',
      restart: 'unless-stopped',
      stopGracePeriod: 90_000,
      scale: 3,
      ports: ['8080:80', '22:22'],
      environment: { DATABASE_URL: 'postgres://ledger@db/ledger', PRICE: '$5' },
    });
    expect(services.db!.ports).toEqual([]);
  });

  it('Helm overrides', () => {
    const files = [file('values.yaml'), file('values-live.yaml')];
    expect(get(readConfig(...files), 'resources.limits.memory')).toBe('1Gi');

    class Image {
      @field(String) repository!: string;
      @field(String) tag!: string;
    }
    class Values {
      @field(t.int) replicaCount!: number;
      @field(Image) image!: Image;
      @field(t.record(String)) podAnnotations!: Record<string, string>;
      @field(t.record(t.record(String))) resources!: Record<string, Record<string, string>>;
    }
    expect(loadConfig(Values, { files })).toEqual({
      replicaCount: 4,
      image: { repository: 'ledger', tag: '1.10' },
      podAnnotations: { 'prometheus.io/scrape': 'true' },
      resources: { limits: { memory: '1Gi' } },
    });
  });

  it('MkDocs', () => {
    const data = readConfig(file('mkdocs.yml'));
    expect(get(data, 'nav[1].Guide[0].Setting up')).toBe('guide/setup.md');
    expect(getAll(data, '..emoji_index')).toEqual([
      { '!!python/name:material.extensions.emoji.twemoji': null },
    ]);

    @model({ naming: 'snake_case' })
    class Site {
      @field(URL) siteUrl!: URL;
      @field([t.union(String, t.record(t.unknown))]) markdownExtensions!: (
        string | Record<string, unknown>
      )[];
    }
    const yamlTags = { '!ENV': ([, fallback]: string[]) => fallback };
    const site = loadConfig(Site, { files: [file('mkdocs.yml')], yamlTags });
    expect(site.siteUrl.port).toBe('8000');
    expect(site.markdownExtensions).toEqual(data.markdown_extensions);
  });

  it('Home Assistant', () => {
    const files = [file('home-assistant.yaml')];
    expect(get(readConfig(...files), 'automation')).toEqual({ '!include': 'automations.yaml' });

    class Home {
      @field(Number, { path: 'homeassistant.latitude' }) latitude!: number;
    }
    expect(loadConfig(Home, { files, yamlTags: { '!secret': () => '57.1' } }).latitude).toBe(57.1);
  });

  it('a Laravel .env', () => {
    const files = [file('laravel.env')];
    expect(get(readConfig(...files), 'MAIL_FROM_NAME')).toBe('${APP_NAME}');

    class App {
      @field(String) key!: string;
      @field(Boolean) debug!: boolean;
      @field(String) url!: string;
    }
    class Db {
      @field(t.int) port!: number;
      @field(String) password!: string;
    }
    class Laravel {
      @field(App) app!: App;
      @field(Db) db!: Db;
      @field(String, { variable: 'MAIL_FROM_NAME' }) sender!: string;
    }
    expect(loadConfig(Laravel, { files, env: {}, expand: true })).toEqual({
      app: { key: 'base64:bm90IGEgcmVhbCBrZXk=', debug: true, url: 'http://localhost:8000' },
      db: { port: 3306, password: 'pa$word' },
      sender: 'Corner Shop',
    });
  });
});
