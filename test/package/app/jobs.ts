import {
  attempt,
  bindForm,
  decode,
  encode,
  field,
  get,
  MappingError,
  model,
  partial,
  patch,
  set,
  t,
} from 'fieldtag';

class Friend {
  @field(String) name!: string;
  @field(Number) age!: number;
}

@model({ naming: 'snake_case' })
class Person {
  @field(String) name!: string;
  @field('abs:getit', String) token = 'none';
  @field(t.duration) idleTime = 60_000;
  @field(Friend, { optional: true }) friend?: Friend;
  @field([() => Person]) children: Person[] = [];
  @field(String) get greeting(): string {
    return `Hello ${this.name}`;
  }
}

class Member extends Person {
  @field() rank = 1;
}

export function neverCalled(): unknown {
  class Contradiction {
    // @ts-expect-error the declared type contradicts the property
    @field(String) age!: number;
  }
  return Contradiction;
}

const me = bindForm(Member, 'name=Jo&friend_name=Al&friend_age=20&children[0][name]=Bo&rank=2');
const changes = patch(me, decode(partial(Member), { friend: { age: 0 } }));
const age: number | undefined = get(me, 'friend.age');
set(me, 'idle_time', '1h30m');
const { error } = attempt(() => decode(Person, { name: 5 }));

console.log(
  JSON.stringify({
    changes,
    age,
    token: get(me, 'abs:getit'),
    isFriend: me.friend instanceof Friend,
    encoded: encode(decode(Member, encode(me))),
    refused: error instanceof MappingError && error.byField(),
  }),
);
