import { IsUrl, Max, Min, MinLength } from 'class-validator';
import { field, t } from 'fieldtag';

class Server {
  @field(String) host = 'localhost';
  @field(t.int) @Min(1) @Max(65_535) port = 3000;
  @field([String], { separator: ',' }) allowedOrigins: string[] = [];
}

class Database {
  @field(String) @IsUrl({ protocols: ['postgres'], require_tld: false }) url!: string;
  /** Kept out of YAML files, and out of whatever prints the settings. */
  @field(String, { tags: { yaml: '-', env: 'PASSWORD' }, writeOnly: true, optional: true })
  @MinLength(8)
  password?: string;
  @field(t.int) @Min(1) poolSize = 5;
}

class Cache {
  @field(t.duration) ttl = 60_000;
}

class Queue {
  @field(String) name!: string;
  @field(t.int) @Min(1) workers = 1;
  @field(t.duration) timeout = 30_000;
}

export class Settings {
  @field(String) release!: string;
  @field(t.enum(['debug', 'info', 'warn'])) logLevel: 'debug' | 'info' | 'warn' = 'info';
  @field(Server) server!: Server;
  @field(Database) database!: Database;
  @field(Cache) cache!: Cache;
  @field([Queue], { mergeBy: 'name' }) queues!: Queue[];
}
