/** A mistake on the command line. It ends the command with 2. */
export class UsageError extends Error {}

export const HELP = `Usage: winston-scope <command> [options]

  pretty [files…]      Print logs for people.
    --all                Show every field and every frame.
    --json               Print the lines as the JSON that they were.

  stats [files…]       Show what is slow, what fails, and which request to open.
    --all                List every route and error, not only the first.
    --json               Print the figures as JSON.

  trace <id> [files…]  Draw one request, across services, as a waterfall.
    --all                Show every frame.

  id [id]              Mint a request ID, or tell the time in a sortable one.
    --sortable           Mint a req_… ID that sorts by time.

Filters, for pretty and stats:
  --level <level>        Only this level and those more severe.
  --id <id>              Only one request or trace, by its ID or the start.
  --where <field=value>  Only lines with this value. Repeat it to require more.
  --since <when>         Only from an age (15m, 2h, 1d) or a time (09:30,
  --until <when>         2026-01-05T09:30:00Z), and only up to one.

Without files, a command reads standard input. -h shows this text, and -v the
version. Exit codes: 0 done; 1 a file could not be read, or no single request
matched; 2 wrong usage.
`;
