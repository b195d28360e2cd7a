import { describeToSwagger } from './swagger/install.js';

export type { FieldtagPipeOptions } from './argument-binder.js';
export { ClassSerializerInterceptor } from './drop-in-interceptor.js';
export { ValidationPipe } from './drop-in-pipe.js';
export { FieldtagInterceptor } from './interceptor.js';
export { FieldtagPipe } from './pipe.js';

describeToSwagger();
