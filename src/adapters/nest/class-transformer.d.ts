// class-transformer ships the types of its inner modules in a folder of their own.

declare module 'class-transformer/cjs/TransformOperationExecutor.js' {
  export * from 'class-transformer/types/TransformOperationExecutor.js';
}
declare module 'class-transformer/cjs/constants/default-options.constant.js' {
  export * from 'class-transformer/types/constants/default-options.constant.js';
}
declare module 'class-transformer/cjs/storage.js' {
  export * from 'class-transformer/types/storage.js';
}
