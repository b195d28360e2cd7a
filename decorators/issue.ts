/** What kind of fault an {@link Issue} is. */
export type IssueCode =
  | 'required'
  | 'invalid_type'
  | 'invalid_value'
  | 'unknown_key'
  | 'duplicate_key'
  | 'constraint'
  | 'conflict'
  | 'cycle'
  | 'limit'
  | 'syntax'
  | 'unsupported_media_type';

/** Where a configuration value came from: a place in a file, or an environment variable. */
export interface IssueLocation {
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1. */
  column?: number;
  variable?: string;
}

/** The bounds on input. Going past one gives a `limit` issue. */
export interface Limits {
  /** Levels of nesting. Default 256. */
  depth?: number;
  /** Fields in a form or query. Default 10,000. */
  formFields?: number;
  /** Size of a request body or a configuration file. Default 10 MiB. */
  bytes?: number;
  /** Issues in one error. Default 100. */
  issues?: number;
}

/** One fault in the input. */
export interface Issue {
  code: IssueCode;
  /** Keys and indexes, in the input's own names. */
  path: (string | number)[];
  /** What was expected. It never repeats the value, which may be a secret. */
  message: string;
  /** On a `constraint` issue: the constraint's name, such as `'isEmail'`. */
  constraint?: string;
  /** On a `limit` issue: which of the call's `limits` was passed, if it was one of them. */
  limit?: keyof Limits;
  /** On an issue from `fieldtag/config`. */
  location?: IssueLocation;
}
