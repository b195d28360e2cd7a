export type { Issue, IssueCode, IssueLocation, Limits } from '../../decorators/issue.js';
