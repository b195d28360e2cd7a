import { bindRequest } from 'fieldtag';
import { summaryOf, Upload } from './upload.js';

export default {
  async fetch(request: Request): Promise<Response> {
    if (request.method === 'POST')
      return Response.json(summaryOf(await bindRequest(Upload, request)));
    // Inside a request, where workerd forbids generated code.
    const printed: unknown[] = [];
    console.log = (text: string) => printed.push(JSON.parse(text));
    await import('./jobs.js');
    await import('./peers.js');
    return Response.json(printed);
  },
};
