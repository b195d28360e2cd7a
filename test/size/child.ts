// Runs the case that its argument names, and prints what that ended in.
import { attempt, configure } from 'fieldtag';
import { CASES } from './cases.js';
import { SERVER_CASES } from './servers.js';

configure({ codegen: process.env.FIELDTAG_CODEGEN !== 'off' });

const [, run] = { ...CASES, ...SERVER_CASES }[process.argv[2]!]!;
const { data, error } = await attempt(async () => run());
// A server would keep the process alive.
process.stdout.write(JSON.stringify(error ? error.issues[0]!.code : data), () => process.exit());
