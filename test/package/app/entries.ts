import { field, t } from 'fieldtag';
import { parseYaml, toYaml } from 'fieldtag/config';
import { flatten, toXml } from 'fieldtag/data';

class Cache {
  @field(t.duration) ttl!: number;
}

const cache: Cache = parseYaml(Cache, 'ttl: 90s');
console.log(
  JSON.stringify([
    toYaml(cache),
    flatten({ cache }),
    toXml(cache).endsWith('<ttl>1m30s</ttl></root>'),
  ]),
);
