import { field, t } from 'fieldtag';

export class Cache {
  @field(t.duration) ttl = 1000;
  @field(t.int) maxSize = 10;
}

export class Tls {
  @field(String) cert!: string;
}

export class Server {
  @field(String) name!: string;
  @field(t.int) port = 80;
  @field(Tls, { optional: true }) tls?: Tls;
}

export class Disk {
  @field(String) path = '/tmp';
  @field(t.int) quota = 1;
}

export class Bucket {
  @field(String) bucket!: string;
}

export class App {
  @field(String) name = 'app';
  @field(t.int) port = 3000;
  @field(Boolean) debug = false;
  @field(String, { nullable: true }) proxy: string | null = null;
  @field(Cache) cache!: Cache;
  @field([t.int]) ports = [80, 443];
  @field([Server], { mergeBy: 'name' }) servers: Server[] = [];
  @field(t.record(t.int)) quotas: Record<string, number> = {};
  @field(t.tagged('kind', { disk: Disk, s3: Bucket }), { optional: true }) store?: Disk | Bucket;
  @field(t.unknown, { optional: true }) extra?: unknown;
}
