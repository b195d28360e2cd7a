import { fileURLToPath } from 'node:url';
import { IsTimeZone, Max, Min } from 'class-validator';
import { field, model, t } from 'fieldtag';
import { loadConfig } from 'fieldtag/config';

@model({ naming: 'snake_case', unknown: 'error' })
export class Config {
  @field(String) shopName!: string;
  @field(String) @IsTimeZone() timeZone!: string;
  @field(t.int) @Min(0) @Max(65_535) port!: number;
  @field(t.int) @Min(1) pageSize!: number;
  @field(t.int) @Min(1) maxBodyBytes!: number;
}

/** config.yaml, overridden by variables such as `ORDERS_PORT`. */
export function configFrom(env: Record<string, string | undefined>): Config {
  const file = fileURLToPath(new URL('config.yaml', import.meta.url));
  return loadConfig(Config, { files: [file], env, envPrefix: 'ORDERS' });
}
