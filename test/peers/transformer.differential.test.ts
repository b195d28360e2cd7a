import {
  Exclude,
  Expose,
  instanceToPlain,
  plainToInstance,
  Transform,
  Type,
} from 'class-transformer';
import fc from 'fast-check';
import { decode, encode, field, SchemaError } from 'fieldtag';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

const direction = fc.constantFrom({}, { toClassOnly: true }, { toPlainOnly: true });
const groups = fc.option(fc.subarray(['a', 'b'], { minLength: 1 }), { nil: undefined });
const rule = fc.tuple(direction, groups).map(([way, named]) => ({ ...way, groups: named }));

const property = fc
  .record({
    expose: fc.option(fc.tuple(rule, fc.boolean())),
    exclude: fc.option(direction, { freq: 2 }),
    transforms: fc.array(rule, { maxLength: 2 }),
  })
  .filter(({ expose, exclude, transforms }) => Boolean(expose ?? exclude ?? transforms[0]));

/** Through JSON, as class-transformer leaves `undefined` properties that this library does not. */
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

test('@Expose, @Exclude and @Transform give what class-transformer gives, both ways', () => {
  fc.assert(
    fc.property(
      fc.tuple(property, property, property),
      fc.boolean(),
      groups,
      (properties, excludesAll, named) => {
        class Parent {}
        class Dto extends Parent {}
        if (excludesAll) Exclude()(Dto);
        const input: Record<string, string> = {};
        const instance: any = new Dto();
        properties.forEach(({ expose, exclude, transforms }, i) => {
          const [prototype, key] = [(i === 0 ? Parent : Dto).prototype, `p${i}`];
          const name = expose?.[1] && !exclude ? `name${i}` : undefined;
          if (expose) Expose({ ...expose[0], name })(prototype, key);
          if (exclude) Exclude(exclude)(prototype, key);
          transforms.forEach((options, n) =>
            Transform(({ value, key, type }) => `${value}>${n}${key}${type}`, options)(
              prototype,
              key,
            ),
          );
          // class-transformer checks the groups of a renamed property on output only.
          if (name && expose![0].groups) (instance.skip ??= []).push(key);
          input[name ?? key] = 'in';
          instance[key] = 'out';
        });
        const { skip = [] } = instance;
        delete instance.skip;
        const without = (value: object) =>
          Object.fromEntries(Object.entries(plain(value)).filter(([key]) => !skip.includes(key)));
        expect(without(decode(Dto, input, { groups: named }))).toEqual(
          without(plainToInstance(Dto, input, { groups: named })),
        );
        expect(encode(instance, { groups: named })).toEqual(
          plain(instanceToPlain(instance, { groups: named })),
        );
      },
    ),
  );
});

class Animal {
  @Expose() name!: string;
}
class Cat extends Animal {
  @Expose() lives!: number;
}
class Dog extends Animal {
  @Exclude() chip!: string;
}
const subTypes = [
  { name: 'cat', value: Cat },
  { name: 'dog', value: Dog },
];

class Home {
  @Type(() => Animal, { discriminator: { property: 'kind', subTypes } }) pets!: Animal[];
  @Type(() => Animal, {
    discriminator: { property: 'kind', subTypes },
    keepDiscriminatorProperty: true,
  })
  first?: Animal;
  @Type(() => Cat) byName!: Map<string, Cat>;
  @Type(() => Date) dates!: Set<Date>;
  @Type(() => Number) rooms!: number;
  @Type(() => String) zip!: string;
  @Expose() @Transform(({ obj }) => obj.pets.length) count!: number;
  @Expose() get size() {
    return this.rooms * 2;
  }
  @Expose({ name: 'label' }) describe() {
    return `#${this.zip}`;
  }
}

test('@Type, with discriminators and collections, gives what class-transformer gives', () => {
  const pet = fc.record({ kind: fc.constantFrom('cat', 'dog'), name: fc.string() });
  const homes = fc.record({
    pets: fc.array(pet),
    first: pet,
    byName: fc.dictionary(fc.constantFrom('a', 'b'), fc.record({ lives: fc.nat() })),
    dates: fc.array(
      fc.oneof(
        fc.nat(),
        fc.nat().map((time) => new Date(time).toISOString()),
      ),
    ),
    rooms: fc.oneof(fc.nat(), fc.nat().map(String)),
    zip: fc.oneof(fc.nat(), fc.string()),
  });
  fc.assert(
    fc.property(homes, (input) => {
      const home = decode(Home, plain(input));
      expect(home).toStrictEqual(plainToInstance(Home, plain(input)));
      expect(encode(home)).toEqual(plain(instanceToPlain(home)));
    }),
  );
});

test('a renamed property keeps to its groups on input too', () => {
  class Account {
    @Expose({ name: 'is_admin', groups: ['admin'] }) admin?: boolean;
  }
  expect(decode(Account, { is_admin: true }).admin).toBeUndefined();
});

test('an @Exclude holds under trusted, in a plain row, and beside @field', () => {
  class Kennel {
    @Type(() => Dog) dog: object = { name: 'a', chip: 'secret' };
    @field(String) @Exclude() key = 'secret';
  }
  expect(encode(new Kennel(), { trusted: true })).toEqual({ dog: { name: 'a' } });
});

test('a class-level @Expose writes undecorated properties', () => {
  @Expose()
  class Open {
    plain = 1;
    @Exclude() secret = 2;
  }
  expect(encode(new Open())).toEqual({ plain: 1 });
});

test('under @field, what a @Transform returns must fit the type, and its throw is an issue', () => {
  class Search {
    @field([Number]) @Transform(({ value }) => value.split('|').map(Number)) ids!: number[];
  }
  expect(decode(Search, { ids: '1|2' }).ids).toEqual([1, 2]);
  expect(faultsOf(() => decode(Search, { ids: '1|x' }))).toEqual(['invalid_value ids.1']);
  expect(faultsOf(() => decode(Search, { ids: 5 }))).toEqual(['invalid_value ids']);
});

test('what cannot be honoured is a SchemaError', () => {
  class Chosen {
    @Type((help) => (help!.object.cat ? Cat : Dog)) pet!: Animal;
  }
  expect(() => decode(Chosen, {})).toThrow(SchemaError);
  expect(() => decode(Chosen, {})).toThrow('picks its class from the input');
});
