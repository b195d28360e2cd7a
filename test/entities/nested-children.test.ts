import * as mikro from '@mikro-orm/postgresql';
import { decode, field, patch, t } from 'fieldtag';
import * as sequelize from 'sequelize-typescript';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { faultsOf } from '../support/issues.js';
import { connectMikroOrm } from './support/mikro-orm.js';
import { startPostgres } from './support/postgres.js';
import { connectSequelize, SERIAL } from './support/sequelize.js';

const postgres = await startPostgres(
  `CREATE TABLE boards (id serial PRIMARY KEY);
   CREATE TABLE lanes (id serial PRIMARY KEY, board_id int);
   CREATE TABLE tasks (id serial PRIMARY KEY, lane_id int, next_lane_id int);`,
  {
    boards: [{ id: 1 }],
    lanes: [1, 2].map((id) => ({ id, board_id: 1 })),
    tasks: [{ id: 1, lane_id: 1, next_lane_id: null }],
  },
);
beforeEach(postgres.reset);

@mikro.Entity({ tableName: 'tasks' })
class MikroTask {
  @mikro.PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @mikro.ManyToOne(() => MikroLane) lane!: object;
}
@mikro.Entity({ tableName: 'lanes' })
class MikroLane {
  @mikro.PrimaryKey({ type: 'int' }) @field(t.int, { readOnly: true }) id!: number;
  @mikro.ManyToOne(() => MikroBoard) board!: object;

  @mikro.OneToMany(() => MikroTask, 'lane', { orphanRemoval: true })
  @field([MikroTask], { ref: true })
  tasks = new mikro.Collection<MikroTask>(this);
}
@mikro.Entity({ tableName: 'boards' })
class MikroBoard {
  @mikro.PrimaryKey({ type: 'int' }) id!: number;

  @mikro.OneToMany(() => MikroLane, 'board')
  @field([MikroLane], { mergeBy: 'id' })
  lanes = new mikro.Collection<MikroLane>(this);
}

@sequelize.Table({ tableName: 'tasks' })
class SequelizeTask extends sequelize.Model {
  @sequelize.Column(SERIAL) declare id: number;
  @sequelize.BelongsTo(() => SequelizeLane, 'laneId') declare lane: object;
  @sequelize.BelongsTo(() => SequelizeLane, 'nextLaneId') declare nextLane: object;
}
@sequelize.Table({ tableName: 'lanes' })
class SequelizeLane extends sequelize.Model {
  @sequelize.Column(SERIAL) @field(t.int) declare id: number;
  @sequelize.Column(sequelize.DataType.INTEGER)
  @field(t.int, { writeOnly: true })
  declare boardId: number;
  @sequelize.HasMany(() => SequelizeTask, 'laneId') declare tasks: SequelizeTask[];
}

const { orm } = await connectMikroOrm(postgres, [MikroBoard, MikroLane, MikroTask]);
const connection = connectSequelize(postgres, [SequelizeLane, SequelizeTask]).sequelize;
afterAll(() => Promise.all([orm.close(), connection.close()]));

const [EMPTIED, ADDED] = [{ id: 1, tasks: [] }, { tasks: [1] }];

test.each([[[EMPTIED, ADDED]], [[ADDED, EMPTIED]]])(
  'MikroORM moves a child to a new holder: %j',
  async (lanes) => {
    const manager = orm.em.fork();
    const board = await manager.findOneOrFail(MikroBoard, 1, { populate: ['lanes.tasks'] });
    patch(board, { lanes });
    await manager.flush();
    expect((await postgres.tables()).tasks).toMatchObject([{ id: 1, lane_id: board.lanes[2]!.id }]);
  },
);

test("only a Sequelize child's own foreign key leads back to its holder", async () => {
  class TaskDto {
    @field(t.int, { readOnly: true }) id!: number;
    @field(t.int) laneId!: number;
    @field(t.int) nextLaneId!: number;
  }
  class LaneDto {
    @field([TaskDto], { mergeBy: 'id' }) tasks!: TaskDto[];
  }
  const lane = (await SequelizeLane.findByPk(1, { include: ['tasks'] }))!;
  const moved = { laneId: 2, nextLaneId: 2 };
  patch(lane, { tasks: [{ id: 1, ...moved }, moved] }, { as: LaneDto });
  for (const task of lane.tasks) await task.save();
  const stored = { lane_id: 1, next_lane_id: 2 };
  expect((await postgres.tables()).tasks).toMatchObject([stored, stored]);
});

test('an edit of a relation and another foreign key for it disagree', async () => {
  class LaneDto {
    @field(t.int) id!: number;
    @field(t.int) boardId!: number;
  }
  class TaskDto {
    @field(t.int) laneId!: number;
    @field(LaneDto) lane!: LaneDto;
  }
  const task = (await SequelizeTask.findByPk(1, { include: ['lane'] }))!;
  const moveWith = (boardId: number) => () =>
    patch(task, { laneId: 2, lane: { id: 1, boardId } }, { as: TaskDto });
  expect(faultsOf(moveWith(2))).toEqual(['conflict lane']);
  expect(moveWith(1)()).toEqual([{ path: ['laneId'], from: 1, to: 2 }]);
});

test('a timestamp that Sequelize keeps is not listed as changed', () => {
  class Dto {
    @field(Date) createdAt!: Date;
  }
  const Stamped = connection.define('stamped', {}, { timestamps: true });
  const row = Stamped.build({ createdAt: new Date(0) }, { isNewRecord: false, raw: true });
  expect(patch(row, { createdAt: '2031-03-04' }, { as: Dto })).toEqual([]);
});

test('an entity that is read as a record gives its shown columns', async () => {
  expect(decode(t.record(t.unknown), await SequelizeLane.findByPk(1))).toEqual({ id: 1 });
});
