import { decode, field } from 'fieldtag';

class Job {
  @field() retries!: number;
}

try {
  console.log(JSON.stringify(decode(Job, { retries: '3' }, { coerce: true })));
} catch (error) {
  console.log(JSON.stringify(String(error)));
}
