import { afterAll, beforeAll, beforeEach, describe } from 'vitest';
import { testByHand, type Relink } from './by-hand.js';
import type { Library } from './library.js';
import { testOtherJobs } from './other-jobs.js';
import { testPatches } from './patches.js';
import { testProperties } from './properties.js';
import { sessionOf, TAGGED, UNTAGGED, type Session } from './session.js';

/** All that must hold in every ORM, by each route from a body to an entity. */
export function describeLibrary(
  open: (tagged: boolean) => Promise<Library>,
  relink: Relink,
  routes = [...TAGGED, ...UNTAGGED],
) {
  describe.each(routes)('a book $name', (route) => {
    let session: Session;
    beforeAll(async () => void (session = sessionOf(await open(route.tagged), route)));
    beforeEach(() => session.reset());
    afterAll(() => session.close());

    if (route.isMain) testByHand(() => session, relink);
    testPatches(() => session, route);
    testProperties(() => session);
    if (!route.decoded) testOtherJobs(() => session, route);
  });
}
