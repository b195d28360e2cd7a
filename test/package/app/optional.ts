import { IsOptional, IsString, Min } from 'class-validator';
import { attempt, decode, field } from 'fieldtag';

class Profile {
  @field(String) @IsOptional() @IsString() nickname?: string | null;
  @IsOptional() @Min(0) age?: number | null;
}

const { error } = attempt(() => decode(Profile, { nickname: 5 }));
console.log(
  JSON.stringify([
    decode(Profile, { nickname: null, age: null }),
    decode(Profile, {}),
    Object.keys(error?.byField() ?? {}),
  ]),
);
