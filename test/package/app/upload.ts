import { bindForm, bindRequest, field } from 'fieldtag';

export class Upload {
  @field(Date) due!: Date;
  @field(File) scan!: File;
  @field(File, { optional: true }) unused?: File;
}

export function filledForm(): FormData {
  const form = new FormData();
  form.set('due', '2031-03-04');
  form.set('scan', new File(['abc'], '../é.txt', { type: 'image/png' }));
  form.set('unused', new File([], ''));
  return form;
}

export function summaryOf({ due, scan, unused }: Upload): unknown[] {
  return [due.toJSON(), scan.name, scan.type, scan.size, unused === undefined];
}

/** One upload as fieldtag parses it, and one as the runtime does. */
export async function uploads(): Promise<unknown[]> {
  const post = () => new Request('http://localhost/', { method: 'POST', body: filledForm() });
  return [
    summaryOf(await bindRequest(Upload, post())),
    summaryOf(bindForm(Upload, await post().formData())),
  ];
}
