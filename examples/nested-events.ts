import { count, countDistinct, defineJob, json, sum, text } from 'millrace';

/** The part of a payload that the job reads. Only a push has commits, and it may have none. */
type Payload = { commits?: { message: string; distinct: boolean }[] | null };

// The events are as GitHub's archive has them, in JSON Lines, Parquet or Avro:
// {"type":"PushEvent","actor":{"login":"ann"},"repo":{"name":"ann/notes"},"payload":{"commits":[...]}}
export default defineJob({
  name: 'nested-events',
  description: 'The commits that each person pushed, from nested events',
  inputs: {
    events: {
      columns: {
        type: text(),
        // A deleted account has no actor.
        login: text().alias('actor.login').nullable(),
        repo: text().alias('repo.name'),
        payload: json<Payload>(),
      },
    },
  },
  stages: ({ events }) =>
    events
      .filter((event) => event.type === 'PushEvent')
      .dropNulls('login')
      .flatMap(({ login, repo, payload }) =>
        (payload.commits ?? [])
          .filter((commit) => commit.distinct)
          .map((commit) => ({ login, repo, fix: /^fix/i.test(commit.message) ? 1 : 0 })),
      )
      .reduceByKey(['login'], { commits: count(), fixes: sum('fix'), repos: countDistinct('repo') })
      .sortBy('-commits', 'login'),
});
