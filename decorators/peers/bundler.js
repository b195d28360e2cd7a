// `#peers` for bundlers, which may pick any of class-transformer's three builds.
import 'reflect-metadata';
import { Exclude } from 'class-transformer';
import { defaultMetadataStorage as commonJs } from 'class-transformer/cjs/storage.js';
import { defaultMetadataStorage as esm2015 } from 'class-transformer/esm2015/storage.js';
import { defaultMetadataStorage as esm5 } from 'class-transformer/esm5/storage.js';

export const loadTransformer = () => ({ Exclude, registries: [commonJs, esm5, esm2015] });
