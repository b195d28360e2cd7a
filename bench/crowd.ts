import { bindForm, clone, decode, encode, field, get, merge, patch } from 'fieldtag';

/** A class that no other shares a shape with. */
export function freshModel(n: number): { model: new () => object; input: Record<string, unknown> } {
  class Fresh {}
  const input: Record<string, unknown> = {};
  [String, Number, Boolean, Date, String, Number, Boolean, String].forEach((type, i) => {
    const name = `p${n}x${i}`;
    (field(type) as PropertyDecorator)(Fresh.prototype, name);
    input[name] = type === Date ? '2031-03-04' : (type as (value: number) => unknown)(n);
  });
  return { model: Fresh, input };
}

/** Uses many classes first, as an application does, so that no shared code has seen just one. */
export function loadManyClasses(): object[] {
  return Array.from({ length: 200 }, (_, n) => {
    const { model, input } = freshModel(n);
    const form = new URLSearchParams(input as Record<string, string>).toString();
    for (let i = 0; i < 50; i++) {
      const instance = decode(model, input);
      patch(bindForm(model, form), merge(encode(instance), clone(input)));
      get(instance, `p${n}x0`);
    }
    return model;
  });
}
