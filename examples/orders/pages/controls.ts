import { html } from 'hono/html';
import type { Html } from './layout.js';
import type { Values } from './values.js';

/** What a form shows: its text, and the messages of `MappingError.byField()`. */
export interface FormState {
  values: Values;
  errors: Record<string, string[]>;
}

/** Controls that show their own values and errors. The `html` tag escapes both. */
export function controlsFor({ values, errors }: FormState) {
  /** `items[0][sku]` has its errors under `items[0].sku`. */
  const messagesOf = (name: string) => errors[name.replace(/\[(\D\w*)\]/g, '.$1')] ?? [];

  const error = (name: string) =>
    messagesOf(name).length > 0 &&
    html`<p class="error" id="${name}-error">${messagesOf(name).join('; ')}</p>`;

  const attributes = (name: string) =>
    html`id="${name}" name="${name}"
    ${messagesOf(name).length > 0 && html`aria-invalid="true" aria-describedby="${name}-error"`}`;

  const labelled = (name: string, label: string, control: Html) =>
    html`<div><label for="${name}">${label}</label>${control}${error(name)}</div>`;

  return {
    error,

    input(name: string, label: string, type = 'text') {
      const value = type === 'file' ? '' : values.get(name);
      return labelled(
        name,
        label,
        html`<input ${attributes(name)} type="${type}" value="${value}" />`,
      );
    },

    hidden(name: string) {
      return html`<input type="hidden" name="${name}" value="${values.get(name)}" />${error(name)}`;
    },

    checkbox(name: string, label: string) {
      const checked = values.get(name) === 'true' && 'checked';
      return html`<label class="check">
          <input ${attributes(name)} type="checkbox" value="true" ${checked} /> ${label}
        </label>
        ${error(name)}`;
    },

    select(
      name: string,
      label: string,
      choices: readonly string[],
      { multiple = false, textOf = (choice: string): string | undefined => choice } = {},
    ) {
      const chosen = [...values].filter(([key]) => key.split('[')[0] === name).map(([, v]) => v);
      const options = choices.map((choice) => {
        const selected = chosen.includes(choice) && 'selected';
        return html`<option value="${choice}" ${selected}>${textOf(choice)}</option>`;
      });
      const control = html`<select ${attributes(name)} ${multiple && 'multiple'}>
        ${options}
      </select>`;
      return labelled(name, label, control);
    },
  };
}
