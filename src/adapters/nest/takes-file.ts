import { DEFAULT_LIMITS } from '../../errors/limits.js';
import { routeOf } from '../../form/route.js';
import { KeyTree } from '../../schema/key-tree.js';
import type { Position } from '../../schema/position.js';
import { isScalarOf, type Type } from '../../schema/type.js';
import type { View } from '../../schema/view.js';
import { fileConverter } from '../../values/file.js';

/** Whether a form's key leads to a `File` field. Any other upload is meant for `@UploadedFile`. */
export function takesFile(type: Type, key: string, view: View): boolean {
  return holdsFiles(routeOf(type, key, view, DEFAULT_LIMITS.depth).end);
}

function holdsFiles(position: Position): boolean {
  if (position instanceof KeyTree) return false;
  if ('members' in position) return position.members.some(holdsFiles);
  return 'item' in position ? holdsFiles(position.item) : isScalarOf(position, fileConverter);
}
