import { field, t, type Options } from 'fieldtag';
import { inputsOf, pick, type Data, type Model } from './shape.js';

// Small models, on which whatever a feature costs shows most.

/** One way to call a job: a model, its inputs, and options as a call site would write them. */
export interface Usage {
  model: Model;
  inputs: Data[];
  options?: () => Pick<Options, 'groups' | 'limits'>;
  /** What `encode` gives for the instance of an input, if not the input itself. */
  written?: (input: Data) => Data;
  /** Changes a decoded instance into the one to encode or patch. */
  held?: (instance: object) => object;
}

/** A usage with one option or feature, and the same without it. */
export interface Feature {
  name: string;
  with: Usage;
  without: Usage;
}

class Profile {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) email!: string;
  @field(Boolean) active!: boolean;
  @field(String) city!: string;
  @field(String) zip!: string;
}
class GroupedProfile {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String, { groups: ['owner', 'admin'] }) email!: string;
  @field(Boolean) active!: boolean;
  @field(String) city!: string;
  @field(String) zip!: string;
}
class Address {
  @field(String) city!: string;
  @field(String) zip!: string;
}
class FlattenedProfile {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) email!: string;
  @field(Boolean) active!: boolean;
  @field(Address, { flatten: true }) address!: Address;
}
class AliasedProfile {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) email!: string;
  @field(Boolean) active!: boolean;
  @field(String) city!: string;
  @field(String, { aliases: ['postcode'] }) zip!: string;
}
class SparseProfile {
  @field(t.int) id!: number;
  @field(String) name!: string;
  @field(String) email!: string;
  @field(Boolean) active!: boolean;
  @field(String) city!: string;
  @field(String, { omitEmpty: true }) zip!: string;
}
class Member extends Profile {
  @field(String, { optional: true }) badge?: string;
}
class Post {
  @field(String) title!: string;
  @field(Profile) author!: Profile;
}
class Meeting {
  @field(t.int) id!: number;
  @field(String) title!: string;
  @field(Date) starts!: Date;
}

const profiles = inputsOf((n) => ({
  id: n,
  name: `User ${n}`,
  email: `user${n}@example.com`,
  active: n % 3 > 0,
  city: pick(['Oslo', 'São Paulo', 'Cape Town'], n),
  zip: n % 4 === 0 ? '' : `${10_000 + n * 97}`,
}));
const plain: Usage = { model: Profile, inputs: profiles };
const posts: Usage = {
  model: Post,
  inputs: inputsOf((n) => ({ title: `Post ${n}`, author: profiles[n] })),
};

function meetings(restyle: (iso: string, n: number) => string): Usage {
  return {
    model: Meeting,
    inputs: inputsOf((n) => ({
      id: n,
      title: `Meeting ${n}`,
      starts: restyle(new Date(1.9e12 + n * 987_654_321).toISOString(), n),
    })),
    written: (input) => ({ ...input, starts: new Date(input.starts as string).toISOString() }),
  };
}
const inUtc = meetings((iso) => iso);

export const features: Feature[] = [
  {
    name: '`groups`',
    with: { model: GroupedProfile, inputs: profiles, options: () => ({ groups: ['admin'] }) },
    without: plain,
  },
  {
    name: '`limits`',
    with: { ...plain, options: () => ({ limits: { depth: 16 } }) },
    without: plain,
  },
  { name: '`flatten`', with: { model: FlattenedProfile, inputs: profiles }, without: plain },
  {
    name: 'an alias',
    with: {
      model: AliasedProfile,
      inputs: inputsOf((n) => {
        const { zip, ...others } = profiles[n]!;
        return { ...others, [pick(['zip', 'postcode'], n)]: zip };
      }),
      written: ({ postcode, ...others }) => ({ zip: postcode, ...others }),
    },
    without: plain,
  },
  {
    name: '`omitEmpty`',
    with: {
      model: SparseProfile,
      inputs: profiles,
      written: ({ zip, ...others }) => (zip === '' ? others : { ...others, zip }),
    },
    without: plain,
  },
  { name: 'a subclass', with: { model: Member, inputs: profiles }, without: plain },
  {
    name: "a subclass in its parent's field",
    with: {
      ...posts,
      held: (post) =>
        Object.assign(post, { author: Object.assign(new Member(), (post as Post).author) }),
    },
    without: posts,
  },
  {
    name: 'a date with an offset',
    with: meetings(
      (iso, n) => iso.slice(0, pick([19, 23], n)) + pick(['+02:00', '-05:00', '+05:30'], n),
    ),
    without: inUtc,
  },
  {
    name: 'a date with no fraction',
    with: meetings((iso) => `${iso.slice(0, 19)}Z`),
    without: inUtc,
  },
];
