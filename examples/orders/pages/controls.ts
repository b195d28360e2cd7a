import type { FormControl } from 'fieldtag';
import { html } from 'hono/html';
import type { Html } from './layout.js';

// The markup of a control. The `html` tag escapes every value and message.

export function messages({ name, errors }: FormControl) {
  return errors.length > 0 && html`<p class="error" id="${name}-error">${errors.join(' ')}</p>`;
}

export function hidden(control: FormControl): Html {
  const { name, value } = control;
  return html`<input type="hidden" name="${name}" value="${value}" />${messages(control)}`;
}

/** A control with its label and its messages. `texts` has the labels of a select's options. */
export function labelled(
  label: string,
  control: FormControl,
  texts?: Record<string, string>,
): Html {
  if (control.type === 'checkbox') {
    return html`<label class="check">${element(control)} ${label}</label>${messages(control)}`;
  }
  return html`<div>
    <label for="${control.name}">${label}</label>${element(control, texts)}${messages(control)}
  </div>`;
}

function element(control: FormControl, texts: Record<string, string> = {}): Html {
  const { type, value, options = [], errors, ...others } = control;
  const invalid = errors.length > 0 && {
    'aria-invalid': 'true',
    'aria-describedby': `${control.name}-error`,
  };
  const attributes = Object.entries({ id: control.name, ...others, ...invalid })
    .filter(([, setting]) => setting !== false)
    .map(([name, setting]) => html` ${name}="${setting === true ? '' : setting}"`);

  // A browser drops the first line break of a textarea.
  if (type === 'textarea') return html`<textarea ${attributes}>${`\n${value}`}</textarea>`;
  if (type !== 'select') return html`<input type="${type}" value="${value}" ${attributes} />`;
  const chosen = [value].flat();
  return html`<select ${attributes}>
    ${options.map((option) => html`<option value="${option}" ${chosen.includes(option) && 'selected'}>${texts[option]}</option>`)}
  </select>`;
}
