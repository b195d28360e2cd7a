import type { FormControl, FormState } from 'fieldtag';

/** What a browser sends for a control that nobody has touched. */
function sentBy({ type, value, checked, options, multiple }: FormControl): string[] {
  if (type === 'checkbox') return checked ? [value as string] : [];
  if (type === 'textarea') return [(value as string).replace(/\r\n?|\n/g, '\r\n')];
  if (type === 'select') {
    const chosen = options!.filter((text) => [value].flat().includes(text));
    return multiple || chosen.length > 0 ? chosen : options!.slice(0, 1);
  }
  const text = type === 'hidden' ? (value as string) : (value as string).replace(/[\r\n]/g, '');
  const formats: Record<string, RegExp> = {
    number: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/,
    date: /^\d{4}-\d\d-\d\d$/,
    'datetime-local': /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/,
  };
  return [formats[type]?.test(text) === false ? '' : text];
}

/** Submits the controls at these paths, or all that the form has values for. */
export function submit(form: FormState<unknown>, paths = Object.keys(form.values)) {
  const controls = paths.map((path) => form.control(path));
  return new URLSearchParams(
    controls.flatMap((control) => sentBy(control).map((text) => [control.name, text])),
  );
}
