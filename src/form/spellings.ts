import type { Key } from '../support/objects.js';
import type { RouteStep } from './route.js';

/** The letter case in which a form sent each declared name, as a tree of routes. */
export class Spellings {
  private readonly children = new Map<string, [spelled: Key, below: Spellings]>();

  add(steps: readonly RouteStep[]): void {
    steps.reduce<Spellings>(({ children }, { key, spelled }) => {
      const below = children.get(String(key))?.[1] ?? new Spellings();
      children.set(String(key), [spelled, below]);
      return below;
    }, this);
  }

  /** A path of declared names, as it was sent. */
  respell(path: readonly Key[]): Key[] {
    let level: Spellings['children'] | undefined = this.children;
    return path.map((key) => {
      const [spelled = key, below] = level?.get(String(key)) ?? [];
      level = below?.children;
      return String(spelled) === String(key) ? key : spelled;
    });
  }
}
