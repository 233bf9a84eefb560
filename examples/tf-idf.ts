import { count, defineJob, fileName, param, text } from 'millrace';

export default defineJob({
  name: 'tf-idf',
  description: 'The words that best tell each text file of a folder from the others',
  inputs: { texts: { format: 'lines', columns: { document: fileName(), line: text() } } },
  params: { top: param.int({ default: 5, min: 1, help: 'the words to show for each file' }) },
  stages({ texts }, { top }) {
    const words = texts.flatMap(({ document, line }) =>
      (line.toLowerCase().match(/\p{L}+/gu) ?? []).map((word) => ({ document, word })),
    );
    const uses = words.reduceByKey(['document', 'word'], { uses: count() });
    const lengths = words.reduceByKey(['document'], { length: count() });
    const spread = uses.reduceByKey(['word'], { documents: count() });
    const all = lengths.reduceByKey([], { documents: count() }).broadcast();
    return uses
      .join(lengths, ['document'])
      .join(spread, ['word'])
      .using(all)
      .derive({ score: (row) => (row.uses / row.length) * Math.log(all.value[0].documents / row.documents) })
      .topPerKey(['document'], { count: top, orderBy: ['-score', 'word'] })
      .select('document', 'word', 'score');
  },
});
