import { field, partial, t } from 'fieldtag';

export class Stack {
  @field(String, { path: 'config.abs:getit' }) token!: string;
  @field([t.int], { path: 'config.app:ports' }) ports!: number[];
}

export class Friend {
  @field(String) name!: string;
  @field(t.int) age!: number;
}

export class Member {
  @field(String) name!: string;
  @field(t.int) age!: number;
  @field('joined_on', Date) joined!: Date;
  @field(Boolean) newsletter = true;
  @field(String, { writeOnly: true, optional: true }) password?: string;
  @field(Friend, { optional: true }) friend?: Friend;
}

export class MemberChanges extends partial(Member) {}
