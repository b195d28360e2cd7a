// class-transformer ships no types beside its builds. The `#` names are mapped in package.json.
declare module 'class-transformer/cjs/storage.js' {
  export const defaultMetadataStorage: unknown;
}
declare module '#class-transformer/*' {
  export const defaultMetadataStorage: unknown;
}
