import { Exclude, Expose, Transform, Type } from 'class-transformer';
import {
  ArrayMinSize,
  IsBoolean,
  IsEmail,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Length,
  Matches,
  Min,
  ValidateNested,
} from 'class-validator';

// Classes as an existing NestJS application has them, with no decorator of fieldtag.

export class Address {
  @IsString() @Length(2, 20) city!: string;
  @IsOptional() @Matches(/^\d{4}$/) zip?: string;
}

export class CreateAccount {
  @IsEmail() email!: string;
  @IsString() @Length(3, 12) @Matches(/^[a-z]+$/) handle!: string;
  @IsInt() @Min(1) seats!: number;
  @IsBoolean() active: boolean = true;
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
  @IsOptional()
  @ArrayMinSize(1)
  @ValidateNested({ each: true })
  @Type(() => Address)
  sites?: Address[];
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional({ always: true }) @IsIn(['staff'], { groups: ['admin'] }) role?: string;
  @Transform(({ value }) => value?.trim()) @IsOptional() @Length(1, 5) code?: string;
}

export class Team {
  name = 'core';
  @Exclude() inviteCode = 'hidden';
}

export class Account {
  id = 1;
  email = 'a@example.com';
  created = new Date(0);
  deleted: Date | null = null;
  _version = 3;
  @Exclude() password = 'hidden';
  @Expose({ groups: ['admin'] }) balance: number = 12;
  @Expose({ name: 'display_name' }) handle: string = 'first';
  @Type(() => Team) team = new Team();
  @Transform(({ value }) => value.join('+')) roles = ['read', 'write'];

  @Expose() get domain(): string {
    return this.email.split('@')[1]!;
  }
}
