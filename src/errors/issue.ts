// These are declared in decorators/, since a field's `message` option needs them.
export type { Issue, IssueCode, IssueLocation, Limits } from '../../decorators/issue.js';
