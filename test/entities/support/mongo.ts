import { find, updateOne } from 'mingo';
import mongoose from 'mongoose';
import type { Row, Tables } from './rows.js';

const { BSON } = mongoose.mongo;

/** A value as it arrives at the server, or back from it. */
const overTheWire = (value: object): Row => BSON.deserialize(BSON.serialize(value));

/**
 * Stands where the server would: Mongoose's own `find`, `populate` and `save` run, and mingo
 * applies the commands that they send to documents in memory.
 */
export function mongoInMemory(seed: Tables) {
  const connection = mongoose.createConnection();
  connection.set('autoCreate', false);
  connection.set('autoIndex', false);
  const statements: string[] = [];
  let collections: Tables = {};

  function serve({ collection }: { collection: { name: string } }) {
    const { name } = collection;
    const received = (command: string, ...parts: object[]) => {
      statements.push(`${command} ${name} ${JSON.stringify(parts)}`);
      return parts.map(overTheWire);
    };
    const matching = (filter: object, { projection }: { projection?: Row } = {}) =>
      find(overTheWire(collections)[name]!, received('find', filter)[0]!, projection)
        .all()
        .map((row) => overTheWire(row!));

    Object.assign(collection, {
      find: async (filter: object) => ({ toArray: async () => matching(filter) }),
      findOne: async (filter: object, options: object) => matching(filter, options)[0] ?? null,
      insertOne: async (row: object) => collections[name]!.push(...received('insert', row)),
      async updateOne(...command: [object, object]) {
        const [filter, update] = received('update', command[0], command[1]);
        return updateOne(collections[name]!, filter!, update!);
      },
    });
  }

  return {
    connection,
    statements,
    serve,
    reset: async () => void (collections = overTheWire(seed)),
    collections: (): Tables => overTheWire(collections),
  };
}
