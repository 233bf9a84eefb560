// The column types, steps and reducers that no shipped job uses, for everyday.cluster.ts.
import * as m from 'millrace';

export default m.defineJob({
  name: 'everyday',
  inputs: {
    sales: {
      columns: {
        id: m.int(),
        day: m.date(),
        price: m.decimal(2),
        buyer: m.int().alias('buyer.id'),
        tags: m.json<string[]>(),
        year: m.int(),
        file: m.fileName(),
      },
    },
  },
  stages({ sales }) {
    const recent = sales.filter((row) => row.year > 2022);
    const first = recent.filter((row) => row.id < 40).map((row) => ({ other: row.id * 2, paid: row.price }));
    return {
      reduced: recent.reduceByKey(['year', 'file'], {
        total: m.sum('price'),
        tagged: m.sum((row) => row.tags.length).where((row) => row.price > 1),
        last: m.last('day'),
        dearest: m.maxBy('id', 'price'),
        buyers: m.approxDistinct('buyer'),
        median: m.approxQuantile('price', 0.5),
      }),
      full: recent.join(first, { buyer: 'other' }, { how: 'full' }),
      right: recent.join(first, { buyer: 'other' }, { how: 'right' }),
      semi: recent.join(first, { buyer: 'other' }, { how: 'semi' }),
      over: recent.over([], { orderBy: ['day'] }, { rank: m.rank(), before: m.lag('day'), spent: m.sum('price') }),
      halved: recent.select('id', 'year').iterate({
        rounds: 10,
        step: (rows) => rows.derive({ id: (row) => row.id >> 4 }).distinct(),
        changed: (next) => next.filter((row) => row.id > 0),
      }),
    };
  },
});
