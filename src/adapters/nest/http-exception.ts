import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
  type HttpException,
} from '@nestjs/common';
import type { Issue } from '../../errors/issue.js';
import type { MappingError } from '../../errors/mapping-error.js';
import { statusOf } from '../http/problem.js';
import { describeIssue } from './english.js';

const EXCEPTIONS = {
  400: [BadRequestException, 'Bad Request'],
  413: [PayloadTooLargeException, 'Payload Too Large'],
  415: [UnsupportedMediaTypeException, 'Unsupported Media Type'],
} as const;

/** Bad input as the exception for its status, with a list of messages as `ValidationPipe` gives. */
export function toHttpException(error: MappingError): HttpException {
  const [Exception, description] = EXCEPTIONS[statusOf(error)];
  return new Exception(error.issues.map(messageOf), { cause: error, description });
}

function messageOf(issue: Issue): string {
  const { path } = issue;
  if (path.length === 0) return issue.message;
  const [, message] = describeIssue(issue, String(path.at(-1)));
  return [...path.slice(0, -1), message].join('.');
}
