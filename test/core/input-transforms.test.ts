import { Exclude, Expose, plainToInstance, Transform } from 'class-transformer';
import { bindForm, decode, field, partial, patch, t } from 'fieldtag';
import { expect, test } from 'vitest';

class Member {
  @field(String) name = 'n';
  @field(String, { optional: true }) @Expose() language? = 'en';
  @field(String, { readOnly: true }) role = 'user';
  @field(t.int, { groups: ['admin'], optional: true }) quota?: number;
}
const parsed = (value: unknown) => (typeof value === 'string' ? JSON.parse(value) : value);
const ofInput = Transform(({ value }) => plainToInstance(Member, parsed(value)), {
  toClassOnly: true,
});
class Team {
  @field(Member, { optional: true }) @ofInput lead?: Member;
  @field([Member]) @ofInput members: Member[] = [];
}
const SENT = { name: 'a', role: 'owner', quota: 9 };
const patched = (input: object) => {
  const team = new Team();
  patch(team, input);
  return team;
};

test.each([
  ['a form', () => bindForm(Team, { lead: JSON.stringify(SENT), members: JSON.stringify([SENT]) })],
  ['JSON', () => decode(Team, { lead: SENT, members: [SENT] })],
  ['a patch', () => patched({ lead: SENT, members: '[{"name":"a","r\\u006fle":"owner"}]' })],
])('an instance that a @Transform makes of %s gets no locked field from it', (_, read) => {
  const member = { name: 'a', role: 'user', quota: undefined };
  expect(read()).toMatchObject({ lead: member, members: [member] });
});

test('the call may unlock those', () => {
  expect(decode(Team, { lead: SENT }, { trusted: true, groups: ['admin'] }).lead).toMatchObject(
    SENT,
  );
});

test("the application's own values stay", () => {
  class Plan {
    @field(t.int, { readOnly: true }) id!: number;
    @field(String, { readOnly: true }) title!: string;
  }
  const plans = [Object.assign(new Plan(), { id: 0, title: 'Free' })];
  class Order {
    @field(Plan) @Transform(({ value }) => plans[value.id], { toClassOnly: true }) plan!: Plan;

    @field(Member)
    @Transform(({ value }) => Object.assign(new Member(), value, { role: 'buyer' }))
    by!: Member;
  }
  expect(decode(Order, { plan: { id: 0 }, by: { name: 'a' } })).toMatchObject({
    plan: { id: 0, title: 'Free' },
    by: { name: 'a', role: 'buyer' },
  });
});

test('its hidden and excluded defaults reset nothing', () => {
  class Profile {
    @field(String) bio = '';
    @field(Boolean) @Exclude() banned = false;
    @field(String, { writeOnly: true }) pin = '';
  }
  class User {
    @field(Profile)
    @Transform(({ value }) => plainToInstance(Profile, value), { toClassOnly: true })
    profile = Object.assign(new Profile(), { banned: true, pin: '1' });
  }
  const user = new User();
  patch(user, { profile: { bio: 'b' } });
  expect(user.profile).toEqual({ bio: 'b', banned: true, pin: '1' });
  patch(user, { profile: { bio: 'b', banned: false, pin: '' } });
  expect(user.profile).toEqual({ bio: 'b', banned: true, pin: '' });
});

test('a property whose class only the compiler gave gets no locked field either', () => {
  class Dto {
    @ofInput lead: any;
  }
  Reflect.defineMetadata('design:type', Member, Dto.prototype, 'lead');
  expect(decode(Dto, { lead: SENT }).lead).toMatchObject({ name: 'a', role: 'user' });
});

test('partial drops what an exposed @Transform makes of no input', () => {
  class Post {
    @field([String]) @Expose() @Transform(({ value }) => value ?? []) tags!: string[];
    @field(String) @Expose() @Transform(({ value, obj }) => value ?? obj.name) title!: string;
  }
  expect(decode(partial(Post), { name: 'a' })).toEqual({ title: 'a' });
});
