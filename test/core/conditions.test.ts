import { Min, ValidateBy, ValidateIf } from 'class-validator';
import { decode, field, formState, model, patch, t } from 'fieldtag';
import { describe, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';

class Card {
  @field(String) last4!: string;
  @field(Boolean, { readOnly: true }) verified = false;
}
@model({ key: 'id' })
class Team {
  @field('team_id', t.int, { readOnly: true }) @Min(1) id!: number;
  @field(Boolean, { readOnly: true }) isAdmin = false;
}
class Line {
  @field(t.int) @Min(1) qty!: number;
}
class Draft {
  @field(t.tagged('type', { card: Card })) @ValidateIf(() => false) pay?: Card;
  @field(Team, { ref: true }) @ValidateIf(() => false) team?: Team;
  @field([Team], { ref: true }) @ValidateIf(() => false) teams?: Team[];
  @field(t.record(Line)) @ValidateIf(() => false) lines: Record<string, Line> = {};
}

describe('a false @ValidateIf', () => {
  test.each([
    [{ pay: { last4: '1', verified: true } }, 'required pay.type'],
    [{ team: { id: 7, isAdmin: true } }, 'required team.team_id'],
    [{ team: 0 }, 'constraint team'],
    [{ teams: [1, 0] }, 'constraint teams.1'],
  ])('does not let in %j, which could not be read', (input, fault) => {
    expect(faultsOf(() => decode(Draft, input))).toEqual([fault]);
    const draft = new Draft();
    expect(faultsOf(() => patch(draft, input))).toEqual([fault]);
    expect(draft).toEqual(new Draft());
  });

  test("does not let in a form's variant with a blank tag", () => {
    const { errors } = formState(Draft, 'pay[type]=&pay[last4]=1&pay[verified]=true');
    expect(Object.keys(errors)).toEqual(['pay[type]']);
  });

  test('lets a patch store every entry of a record', () => {
    const draft = new Draft();
    patch(draft, { lines: { a: { qty: 1 }, b: { qty: 0 } } });
    expect(draft.lines).toEqual({ a: { qty: 1 }, b: { qty: 0 } });
  });
});

test('a list of refs keeps the keys whose async constraint passes', async () => {
  const validate = (id: number) => Promise.resolve(id < 4);
  @model({ key: 'id' })
  class Tag {
    @field(t.int) @ValidateBy({ name: 'exists', async: true, validator: { validate } }) id!: number;
  }
  class Post {
    @field([Tag], { ref: true }) tags = [Object.assign(new Tag(), { id: 1 })];
  }
  const post = new Post();
  await patch(post, { tags: [1, 2, 3] }, { async: true });
  await expect(patch(post, { tags: [4] }, { async: true })).rejects.toThrow('tags[0]');
  expect(post.tags).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
});
