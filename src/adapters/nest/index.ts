export { FieldtagInterceptor } from './interceptor.js';
export { FieldtagPipe, type FieldtagPipeOptions } from './pipe.js';
