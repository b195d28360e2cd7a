import { Prop, raw, Schema, SchemaFactory } from '@nestjs/mongoose';
import { encode, field, patch, set, t } from 'fieldtag';
import { entries } from 'fieldtag/data';
import { ClassSerializerInterceptor } from 'fieldtag/nest';
import { Schema as MongooseSchema } from 'mongoose';
import { beforeEach, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { mongoInMemory } from './support/mongo.js';

@Schema({ _id: false })
class Key {
  @Prop({ type: String }) @field(String) label!: string;
  @Prop({ type: String }) @field(String, { writeOnly: true }) token!: string;
}
// It adds nothing, so it does not make its base's schema ambiguous.
@Schema({ _id: false })
export class SpareKey extends Key {}
@Schema()
class Numbered {
  @Prop({ type: Number }) @field('id', t.int, { readOnly: true }) _id!: number;
}
@Schema()
class Team extends Numbered {
  @Prop({ type: String }) @field(String, { writeOnly: true }) code!: string;
}
@Schema()
class User extends Numbered {
  @Prop({ type: String }) @field(String, { writeOnly: true }) password!: string;
  @Prop({ type: String }) @field(String, { readOnly: true }) role!: string;
  @Prop({ type: Number, ref: 'teams' }) @field(Team, { ref: true }) team!: Team;

  @Prop({ type: [SchemaFactory.createForClass(Key)] })
  @field([Key], { mergeBy: 'label' })
  keys!: Key[];
}

const USER = { _id: 1, password: 'SECRET', role: 'user', team: 1 };
const KEY = { label: 'a', token: 'SECRET' };
const mongo = mongoInMemory({
  users: [{ ...USER, keys: [KEY] }],
  teams: [1, 2].map((_id) => ({ _id, code: 'SECRET' })),
});
// Neither model has its class's name.
const Users = mongo.connection.model('users', SchemaFactory.createForClass(User));
const Teams = mongo.connection.model('teams', SchemaFactory.createForClass(Team));
[Users, Teams].forEach(mongo.serve);
beforeEach(mongo.reset);

test("a class's fields say what its documents show", async () => {
  const user = (await Users.findById(1).populate('team'))!;
  const shown = { id: 1, role: 'user', team: { id: 1 }, keys: [{ label: 'a' }] };
  expect(encode(user)).toEqual(shown);
  expect(new ClassSerializerInterceptor({}).serialize(user, {})).toEqual(shown);
  expect([encode(user.keys[0]), encode(user.team)]).toEqual([{ label: 'a' }, { id: 1 }]);
});

test('and what input may set', async () => {
  const user = (await Users.findById(1))!;
  const added = { label: 'b', token: 'SECRET too' };
  const changes = patch(user, { role: 'admin', password: 'SECRET too', team: 2, keys: [added] });
  expect(JSON.stringify(changes)).not.toContain('SECRET');
  expect(faultsOf(() => set(user, 'role', 'admin'))).toHaveLength(1);
  await user.save();
  expect(mongo.collections().users).toMatchObject([
    { ...USER, password: 'SECRET too', team: 2, keys: [KEY, added] },
  ]);
});

test('a schema that only has the same paths is not taken for it', () => {
  const schema = new MongooseSchema({ _id: { type: Number }, code: { type: String } });
  const other = mongo.connection.model('others', schema).hydrate({ _id: 1, code: 'open' });
  expect(encode(other)).toEqual({ _id: 1, code: 'open' });
});

test('a class with only shorthand props is known by its keys', () => {
  @Schema()
  class Short {
    @Prop([String]) @field([String]) tags!: string[];
    @Prop(String) @field(String, { writeOnly: true }) pin!: string;
  }
  const Shorts = mongo.connection.model('shorts', SchemaFactory.createForClass(Short));
  expect(encode(Shorts.hydrate({ tags: [], pin: 'SECRET' }))).toEqual({ tags: [] });
});

test('a subclass that declares a prop again governs its own documents', () => {
  @Schema({ discriminatorKey: 'kind' })
  class Contact {
    @Prop({ type: String }) @field(String) name!: string;
    @Prop({ type: String }) @field(String) phone!: string;
  }
  @Schema()
  class Minor extends Contact {
    @Prop({ type: String }) @field(String, { writeOnly: true }) declare phone: string;
  }
  const Contacts = mongo.connection.model('contacts', SchemaFactory.createForClass(Contact));
  Contacts.discriminator('minor', SchemaFactory.createForClass(Minor));
  const row = { name: 'n', phone: '1' };
  expect(encode([Contacts.hydrate(row), Contacts.hydrate({ ...row, kind: 'minor' })])).toEqual([
    row,
    { name: 'n' },
  ]);
});

test('a schema that two classes could have made must say which did', () => {
  @Schema()
  class Note {
    @Prop({ type: String }) @field(String) text!: string;
  }
  @Schema()
  class SealedNote extends Note {
    @field(String, { writeOnly: true }) declare text: string;
  }
  const shown = (name: string, schema: any) =>
    encode(mongo.connection.model(name, schema).hydrate({ text: 'SECRET' }));
  expect(() => shown('notes', SchemaFactory.createForClass(SealedNote))).toThrow('loadClass');
  expect(shown('sealed', SchemaFactory.createForClass(SealedNote).loadClass(SealedNote))).toEqual(
    {},
  );
  expect(shown('SealedNote', SchemaFactory.createForClass(SealedNote))).toEqual({});
});

test("a discriminator's class must have its base's fields", () => {
  @Schema({ discriminatorKey: 'kind' })
  class Login {
    @Prop({ type: String }) @field(String, { writeOnly: true }) password!: string;
  }
  @Schema()
  class Seller {
    @Prop({ type: String }) @field(String) shop!: string;
  }
  const Logins = mongo.connection.model('Login', SchemaFactory.createForClass(Login));
  Logins.discriminator('Seller', SchemaFactory.createForClass(Seller));
  expect(() => encode(Logins.hydrate({ kind: 'Seller' }))).toThrow('Have it extend Login');
});

test('entries hides what a nested path holds', () => {
  @Schema()
  class Vault {
    @Prop(raw({ label: String, token: String })) @field(Key) key!: Key;
  }
  const Vaults = mongo.connection.model('Vault', SchemaFactory.createForClass(Vault));
  expect(entries(Vaults.hydrate({ key: KEY }))).toEqual([['key', { label: 'a' }]]);
});
