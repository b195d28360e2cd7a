import { includes, isScalarOf, type Type } from '../../schema/type.js';
import { takesRepeats, type View } from '../../schema/view.js';
import { replaceEvery } from '../../support/replace-every.js';
import { stringConverter } from '../../values/string.js';

/** Whether blank text is a value of the type, rather than the lack of one. */
export function keepsBlank(type: Type, view: View): boolean {
  if (type.kind === 'union' && !type.inJson)
    return type.members.some((member) => keepsBlank(member, view));
  return isScalarOf(type, stringConverter) ? view.textRules.blank === 'keep' : includes(type, '');
}

/** Whether the view may read a `String` as anything but the text that was sent. */
export function altersText({ textRules }: View): boolean {
  return textRules.blank === 'absent' || textRules.lineBreaks === 'lf';
}

/** Text with the line breaks that the view asks for. */
export function withLineBreaks(text: string, view: View): string {
  return view.textRules.lineBreaks === 'lf' ? replaceEvery(text, '\r\n', '\n') : text;
}

/** Whether only the last value of a repeated key counts. */
export function takesLast(view: View): boolean {
  return takesRepeats(view) && view.textRules.repeated === 'last';
}
