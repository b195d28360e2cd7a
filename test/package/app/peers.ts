import { attempt, decode, encode, field } from 'fieldtag';
import { Exclude, Type } from 'class-transformer';
import { IsEmail, ValidateNested } from 'class-validator';

class Account {
  @IsEmail() email!: string;
  @field(String) @Exclude() password = 'secret';
}

class Team {
  @ValidateNested({ each: true }) @Type(() => Account) members!: Account[];
}

const { error } = attempt(() => decode(Team, { members: [{ email: 'x' }] }));
const team = decode(Team, { members: [{ email: 'jo@example.com' }] });
console.log(JSON.stringify({ refused: error?.byField(), encoded: encode(team) }));
