import { IsNotEmpty, Min } from 'class-validator';
import { field, model, t } from 'fieldtag';
import { Size } from './tags.js';

/** The fields of a tagged book, on classes that no ORM knows. */
export function bookDto(key: string) {
  const keyed = (readOnly: boolean) => (Dto: new () => object) => {
    field('id', t.int, { readOnly, optional: !readOnly })(Dto.prototype as object, key);
    model({ key })(Dto);
  };

  @keyed(false)
  class AuthorDto {
    @field(String) @IsNotEmpty() name!: string;
    @field(String) role = 'member';
    @field(String, { nullable: true, optional: true, writeOnly: true }) token?: string | null;
  }

  @keyed(true)
  class PublisherDto {
    @field(String) name!: string;
  }

  @keyed(true)
  class ShelfDto {
    @field(String) label!: string;
    @field(t.int) floor = 1;
  }

  @keyed(true)
  class TagDto {
    @field(String) label!: string;
    @field(String) colour = 'grey';
  }

  @keyed(true)
  class ChapterDto {
    @field(String) @IsNotEmpty() name!: string;
    @field(t.int) @Min(1) pages = 1;
  }

  @keyed(true)
  class BookDto {
    @field(String) @IsNotEmpty() title!: string;
    @field(String, { nullable: true }) subtitle!: string | null;
    @field(String, { optional: true }) blurb?: string;
    @field(t.record(t.unknown)) meta!: Record<string, unknown>;
    @field(Size, { nullable: true }) size!: Size | null;
    @field(AuthorDto, { nullable: true }) author!: AuthorDto | null;
    @field(PublisherDto, { nullable: true }) publisher!: PublisherDto | null;
    @field(ShelfDto, { nullable: true, ref: true }) shelf!: ShelfDto | null;
    @field([ChapterDto], { mergeBy: key }) chapters!: ChapterDto[];
    @field([TagDto], { ref: true }) tags!: TagDto[];
  }

  return BookDto;
}
