declare global {
    interface AbortSignal {}
}

/** A small value that an earlier part of the job computes, for the functions of later steps. */
interface Broadcast<Value> {
    /** Readable in the functions of steps that follow `using(this)`. Do not change it. */
    readonly value: Value;
    /** Another view of the value, such as a `Map` to look things up in. Each worker computes it once. */
    map<Next>(fn: (value: Value) => Next): Broadcast<Next>;
    /** Lets later `map` and `toRows` functions read other broadcasts. A step that uses the result gets them all. */
    using(...others: Broadcast<unknown>[]): Broadcast<Value>;
    /** Turns the value back into rows. */
    toRows<Row extends object>(fn: (value: Value) => Iterable<Row>): Dataset<Row>;
}

/** The clock and calendar of one time zone. Every `time` is in milliseconds since 1970-01-01 UTC. */
interface Calendar {
    /** The local date, as the time at which that date begins in UTC. It makes a cheap key; `calendar()` formats it. */
    day(time: number): number;
    /** The local hour, from 0 to 23. */
    hour(time: number): number;
    /** The local day of the week, from 1 for Monday to 7 for Sunday. */
    weekday(time: number): number;
    /** Fills in `YYYY`, `MM`, `DD`, `HH`, `mm` and `ss` with local time. The default pattern is `YYYY-MM-DD`. */
    format(time: number, pattern?: string): string;
}

/** The declaration of an input's column. Each method gives a new one. */
declare class Column<Value> {
    protected readonly value: Value;
    /** An empty cell is null, where it would otherwise make a bad row. */
    nullable(): Column<Value | null>;
    /** Other names that the column may have in a file's header. */
    alias(...names: string[]): Column<Value>;
    /** Its place in a file with no header, counted from 0. By default it follows the column declared before it. */
    at(position: number): Column<Value>;
    /** A file may lack the column. It is then null in every row, and the run shows `warning` if there is one. */
    optional(options?: {
        warning?: string;
    }): Column<Value | null>;
}

type Columns = Record<string, Column<unknown>>;

/** Counts events in a job's functions. The totals are in the run's summary and statistics. */
interface Counter {
    add(amount?: number): void;
}

/**
 * Rows that a job will compute. Methods only declare steps; nothing runs until the job does. Functions run on
 * many threads and may run again for the same row, so they must not depend on anything but their arguments.
 */
interface Dataset<Row> extends Rows<Row> {
    /** Keeps the rows for which `fn` is true. */
    filter<Kept extends Row>(fn: (row: Row) => row is Kept): Dataset<Kept>;
    filter(fn: (row: Row) => boolean): Dataset<Row>;
    /** Keeps the rows that have a value in each of these columns. */
    dropNulls<Name extends NameIn<Row>>(...columns: Name[]): Dataset<{
        [Column in keyof Row]: Column extends Name ? NonNullable<Row[Column]> : Row[Column];
    }>;
    /** Adds columns, or replaces them where they stand. Each function sees the row as it was before this step. */
    derive<D extends Record<string, (row: Row) => unknown>>(columns: D): Dataset<Merge<Row, {
        [Name in keyof D]: ReturnType<D[Name]>;
    }>>;
    /** Replaces each row with the one that `fn` returns. */
    map<Next extends object>(fn: (row: Row) => Next): Dataset<Next>;
    /** Replaces each row with any number of rows. */
    flatMap<Next extends object>(fn: (row: Row) => Iterable<Next>): Dataset<Next>;
    /**
     * Repeats each row for every piece of a text column, which then holds that piece. Pieces are those of
     * `String.split`, empty ones too, and a null has none. It is faster than the same `flatMap`.
     */
    split<Name extends {
        [Column in NameIn<Row>]: Row[Column] extends string | null ? Column : never;
    }[NameIn<Row>]>(column: Name, separator: string): Dataset<{
        [Column in keyof Row]: Column extends Name ? string : Row[Column];
    }>;
    /** Keeps these columns, in this order. */
    select<Name extends NameIn<Row>>(...columns: Name[]): Dataset<Flat<Pick<Row, Name>>>;
    /** Renames columns where they stand, as in `rename({ old: 'new' })`. */
    rename<const Names extends {
        [Name in NameIn<Row>]?: string;
    }>(names: Names & Record<Exclude<keyof Names, keyof Row>, never>): Dataset<{
        [Name in keyof Row as Name extends keyof Names ? Names[Name] & string : Name]: Row[Name];
    }>;
    /** One row for each distinct key, with the keys and the reducers' results. No keys gives exactly one row. */
    reduceByKey<Key extends NameIn<Row> = never, R extends Reducers<Row> = Reducers<Row>>(keys: readonly Key[], reducers: R): Dataset<Flat<Pick<Row, Key> & Reduced<R, Row, [Key] extends [never] ? null : never>>>;
    /** Like `reduceByKey`, with the start of each event-time window as the first key, named `window_start`. */
    reduceByWindow<Key extends NameIn<Row> = never, R extends Reducers<Row> = Reducers<Row>>(window: WindowOptions<Row>, keys: readonly Key[], reducers: R): Dataset<Flat<{
        window_start: number;
    } & Pick<Row, Key> & Reduced<R, Row, never>>>;
    /** Each different row once. With columns, each different combination of them, and no other columns. */
    distinct<Name extends NameIn<Row> = NameIn<Row>>(...columns: Name[]): Dataset<Flat<Pick<Row, NoInfer<Name>>>>;
    /** Sorts the rows. Ties keep the order that they had. */
    sortBy(...order: [Order<Row>, ...Order<Row>[]]): Dataset<Row>;
    /** Keeps the first `count` rows. */
    take(count: number): Dataset<Row>;
    /** The first `count` rows of each key, sorted by key and then `orderBy`. `rank` names a column for 1, 2, 3... */
    topPerKey<Rank extends string = never>(keys: readonly NameIn<Row>[], options: {
        count: number;
        orderBy: readonly Order<Row>[];
        rank?: Rank;
    }): Dataset<Merge<Row, Record<NoInfer<Rank>, number>>>;
    /**
     * Calls `fn` with all the rows of each key, sorted by `orderBy` or else in the order that they had, and gives
     * the rows that it returns. One key's rows must fit in memory.
     */
    mapGroups<Key extends NameIn<Row>, Next extends object>(keys: readonly Key[], fn: (rows: Row[], key: Flat<Pick<Row, Key>>) => Iterable<Next>, options?: {
        orderBy?: readonly Order<Row>[];
    }): Dataset<Next>;
    /** These rows, then those of the others, which must have the same columns. */
    union(...others: Dataset<Row>[]): Dataset<Row>;
    /** Pairs rows whose `keys` are equal and not null. Other columns must have different names on the two sides. */
    join<Other, Key extends NameIn<Row> & keyof Other>(other: Dataset<Other>, keys: readonly Key[], options?: {
        how?: 'inner';
    }): Dataset<Flat<Row & Without<Other, Key>>>;
    /** A left join also keeps rows without a partner, with nulls in the other's columns. */
    join<Other, Key extends NameIn<Row> & keyof Other>(other: Dataset<Other>, keys: readonly Key[], options: {
        how: 'left';
    }): Dataset<Flat<Row & {
        [Name in Exclude<keyof Other, Key>]: Other[Name] | null;
    }>>;
    /** Gathers these rows, which must be few, for the functions of other steps. */
    broadcast(): Broadcast<Row[]>;
    /** Lets the functions of all later steps read these broadcasts. */
    using(...broadcasts: Broadcast<unknown>[]): Dataset<Row>;
    /** Carries state through one round for each value of the column `by`, rising. A round sees that value's rows. */
    loop<By extends NameIn<Row>, State, Result>(options: {
        by: By;
    } & LoopOptions<Row, State, Result, Row[By]>): Broadcast<State>;
    /** Carries state through up to `rounds` rounds, counted from 0. Each sees all rows, which are parsed once. */
    loop<State, Result>(options: {
        rounds: number;
    } & LoopOptions<Row, State, Result, number>): Broadcast<State>;
}

/** Milliseconds, or text such as `30s`, `15m`, `6h`, `3d` or `2w`. */
type Duration = number | string;

type Flat<T> = {
    [Name in keyof T]: T[Name];
} & {};

type Format = 'csv' | 'jsonl' | 'parquet' | 'avro' | 'table';

/** Stands for a result whose type follows from the column's, which only `reduceByKey` knows. */
type FromColumn<Name extends string, Shape extends 'value' | 'number' | 'list' | 'vector'> = {
    readonly 'millrace.fromColumn': [Name, Shape];
};

type GivenItem = string | number | boolean;

/** A parameter's value as a caller gives it: text as on the command line, or the value itself. */
type GivenParam = GivenItem | readonly GivenItem[];

/** Rows with a column of this name and type, which may hold nulls. */
type Having<Name extends string, Value> = {
    readonly [Column in Name]: Value | null;
};

/** The rows of one of a job's inputs. */
interface Input<Row> extends Dataset<Row> {
    /** The column names in the input's first file. Empty if that has no header, or if there is no file. */
    readonly header: readonly string[];
    /** Reads more columns, for jobs that learn their names from a param or from a `header`. */
    withColumns<C extends Columns>(columns: C): Dataset<Flat<Row & RowOf<C>>>;
}

/** One of a job's inputs. Whatever is left out is detected from each file. */
interface InputDeclaration {
    /** The columns that the job reads. Files may have others. */
    columns: Columns;
    /** False if files normally have no header. Columns are then found by position. */
    header?: boolean;
    /** `lines` reads each line that is not blank as the only column. */
    format?: 'lines';
    delimiter?: string;
    /** False if quotes are ordinary characters. */
    quote?: string | false;
    /** An input that need not be given. It then has no rows. */
    optional?: boolean;
}

/** A job, ready for `runJob` or for the command line. */
interface Job<Results = Record<string, Record<string, unknown>[]>> {
    readonly name: string;
    readonly description: string;
    readonly [results]?: Results;
}

interface JobDefinition<Inputs extends Record<string, InputDeclaration>, P extends Params, O extends Outputs> {
    name: string;
    description?: string;
    /** The arguments of a command that tries the job, for `list` and `--help`. */
    example?: string;
    /** The first input is the one that paths on the command line go to. */
    inputs: Inputs;
    params?: P;
    /** Declares the job's steps. It returns one dataset, which is named `result`, or several by name. */
    stages(inputs: {
        [Name in keyof Inputs]: Input<RowOf<Inputs[Name]['columns']>>;
    }, params: ValuesOf<P>): O;
}

interface LoopOptions<Row, State, Result, Round> {
    /** The state before the first round. */
    init(): State;
    /** Declares one round's work. Its functions may read `state.value`. Its result must be small. */
    step(rows: Dataset<Row>, state: Broadcast<State>): Dataset<Result>;
    /** The state after a round. It must be plain data. */
    update(state: State, results: Result[], round: Round): State;
    /** Ends the loop early, once it returns true. */
    until?(state: State, previous: State): boolean;
}

type Merge<Row, Added> = Flat<Without<Row, keyof Added> & Added>;

/**
 * A failure that the user can mend: wrong usage, bad data or a mistake in a job. Its message says where and
 * what to do, so it needs no stack trace.
 */
declare class MillraceError extends Error {
    /** `usage`: the options are wrong. `data`: an input or output is. `job`: the job's own code is. */
    readonly kind: 'usage' | 'data' | 'job';
    readonly name = "MillraceError";
    constructor(
    /** `usage`: the options are wrong. `data`: an input or output is. `job`: the job's own code is. */
    kind: 'usage' | 'data' | 'job', message: string, options?: ErrorOptions);
}

type NameIn<Row> = keyof Row & string;

interface NumberOptions extends ParamOptions<number> {
    min?: number;
    max?: number;
}

/** A column to sort by, rising, or falling with a minus before it. Nulls come last either way. */
type Order<Row> = NameIn<Row> | `-${NameIn<Row>}`;

type Outputs = Rows<unknown> | Record<string, Rows<unknown>>;

/** A job's parameter: how to read its text, and what to do without one. */
interface Param<Value> {
    readonly [valueType]: Value;
}

interface ParamOptions<Default> {
    /** Without a default, the parameter is required. */
    default?: Default;
    /** A few words for `--help`. */
    help?: string;
}

type Params = Record<string, Param<unknown>>;

/** How far a run has come. It is reported after every task. */
interface Progress {
    /** The stage at work, counted from 1, and how many there are. */
    readonly stage: number;
    readonly stages: number;
    readonly name: string;
    /** How much of the stage's input is done. The total is unknown for a pipe. */
    readonly bytes: number;
    readonly totalBytes?: number;
    readonly rows: number;
}

/** How to read input files. Each setting overrides what would be detected, for every input of the job. */
interface ReadOptions {
    /** The format of files whose name and first bytes do not show it. */
    format?: 'csv' | 'jsonl';
    /** One or more characters, or a space for runs of spaces and tabs. */
    delimiter?: string;
    /** False if quotes are ordinary characters. */
    quote?: string | false;
    /** A WHATWG label, such as `utf-16le`, `windows-1252` or `shift_jis`. */
    encoding?: string;
    header?: boolean;
    /** Lines to pass over at the top of each file. */
    skipRows?: number;
    decimal?: '.' | ',';
    /** `day-first`, `month-first`, or a pattern of `YYYY`, `YY`, `MM`, `MMM`, `DD`, `HH`, `mm` and `ss`. */
    dateFormat?: string;
    /** The header in the file for a column of the job, by `name` or by `input.name`. */
    columns?: Record<string, string>;
}

type Reduced<R, Row, WhenEmpty> = {
    -readonly [Name in keyof R]: ResultOf<R[Name], Row, WhenEmpty>;
};

/** Combines the rows of a group into one value. It applies to any rows that have the columns of `Row`. */
interface Reducer<Row, Result> {
    readonly [types]: (row: Row) => Result;
}

/** A reducer as four functions. The state must be plain data, since it travels between threads. */
interface ReducerFunctions<Row, State, Result> {
    /** The state of a group with no rows. */
    init(): State;
    /** Takes in a row. It may change `state`, and returns the new one. */
    add(state: State, row: Row): State;
    /** Takes in the state of later rows. It may change `state`, and returns the new one. It must be associative. */
    merge(state: State, later: State): State;
    /** Turns the state into the result. Without it, the state is the result. */
    finish?(state: State): Result;
}

type Reducers<Row> = Record<string, Reducer<Row, unknown>>;

/** A group can lack a value if its column is nullable, or if it can be empty (`WhenEmpty` is then null). */
type ResultOf<R, Row, WhenEmpty> = R extends Reducer<never, infer Result> ? [Result] extends [FromColumn<infer Name extends keyof Row & string, infer Shape>] ? {
    value: Exclude<Row[Name], undefined> | WhenEmpty;
    number: number | (Row[Name] & null) | WhenEmpty;
    vector: number[] | (Row[Name] & null) | WhenEmpty;
    list: NonNullable<Row[Name]>[];
}[Shape] : Result : never;

/** The rows of each output, by its name. */
type ResultsOf<O> = O extends Rows<unknown> ? {
    result: RowIn<O>[];
} : {
    [Name in keyof O]: RowIn<O[Name]>[];
};

type RowIn<D> = D extends Rows<infer Row> ? Row : never;

/** The row that these columns make. */
type RowOf<C extends Columns> = {
    [Name in keyof C]: C[Name] extends Column<infer Value> ? Value : never;
};

/** What makes something a dataset, without the methods, which both take and give rows. */
interface Rows<Row> {
    readonly [rowType]: Row;
}

interface RunOptions {
    /** The files, folders or globs for each of the job's inputs. */
    inputs: Record<string, string | readonly string[]>;
    params?: Record<string, GivenParam>;
    /** The default is one for each core. With 0, tasks run in this thread. */
    workers?: number;
    /** The input that one map task reads. The default is 16 MiB. */
    partitionSize?: Size;
    /** A budget for the run. The default is half of what the machine, or its container, has. */
    memory?: Size;
    tempDir?: string;
    /** A folder to write `<output>.<format>` in. Without it, the rows are returned. */
    output?: string;
    /** The format of those files. The default is `csv`. */
    format?: Format;
    /** Gives CSV files a byte-order mark, and keeps their text from running as formulas. */
    spreadsheet?: boolean;
    /** Computes only these outputs. */
    only?: readonly string[];
    /** Reads only the first rows of the job's first input. */
    limit?: number;
    /** What to do with a row that cannot be read. The default is `fail`. */
    onBadRow?: 'fail' | 'skip';
    /** A CSV file to keep the skipped rows in. */
    rejects?: string;
    read?: ReadOptions;
    /** The default is 16 MiB. */
    maxRecordSize?: Size;
    /** The default is 16,384. */
    maxColumns?: number;
    /** How many more times a task is run if its worker dies or times out. The default is 2. */
    retries?: number;
    /** Milliseconds, or text such as `30s`. By default a task may take any time. */
    taskTimeout?: number | string;
    /** Where tasks run. The default is `threads`, on this machine. */
    runner?: 'threads' | 'spark';
    /** Spark's master URL. The default is that of Spark's own configuration. */
    master?: string;
    /** Settings for Spark. `spark.millrace.node` is the path of Node on the executors. */
    sparkConf?: Record<string, string>;
    /** Ends the run, which then rejects with the signal's reason. */
    signal?: AbortSignal;
    onProgress?(progress: Progress): void;
}

interface RunResult<Results = Record<string, Record<string, unknown>[]>> {
    /** The rows of each output. Empty if they were written to files. */
    readonly outputs: Results;
    /** The file of each output that was written to one. */
    readonly files: Record<string, string>;
    /** What was guessed, skipped or missing. */
    readonly warnings: string[];
    readonly stats: RunStats;
}

interface RunStats {
    readonly job: string;
    /** On Spark, the cores that it had. */
    readonly workers: number;
    readonly partitionSize: number;
    time: number;
    /** `time`, divided up. A stage's share is divided between the shuffle and its kind as its tasks' time was. */
    readonly phases: {
        startup: number;
        map: number;
        shuffle: number;
        reduce: number;
        write: number;
    };
    /** How long the driver's own thread was busy once the first stage had begun, which no worker can share. */
    driverTime: number;
    /** The good rows, and the bytes on disk, of all inputs. */
    rows: number;
    bytes: number;
    badRows: number;
    repeatedHeaders: number;
    /** Rows of nothing but separators. */
    emptyRows: number;
    /** The number of rows in each output. */
    outputs: Record<string, number>;
    counters: Record<string, number>;
    /** Blocks that went to disk, and their size. */
    spills: number;
    spilledBytes: number;
    /** Tasks that were run again because their worker was lost. */
    retries: number;
    /** Partitions that were run again because their start was guessed wrongly. */
    reruns: number;
    /** The most resident memory that the process has had, in bytes. */
    peakMemory: number;
    readonly stages: StageStats[];
}

type Scalar = string | number | bigint | boolean;

/** Bytes, or text such as `16MiB`. */
type Size = number | string;

interface SpreadOptions {
    /** Divide by n, not by n − 1. */
    population?: boolean;
}

interface StageStats {
    readonly id: number;
    readonly name: string;
    /** `map` reads an input, and `reduce` reads what an earlier stage wrote. */
    readonly kind: 'map' | 'reduce';
    /** For a stage in a loop, which has one of these for each round. */
    readonly round?: number;
    readonly start: number;
    time: number;
    rowsIn: number;
    bytesIn: number;
    rowsOut: number;
    bytesOut: number;
    spilledBytes: number;
    readonly tasks: TaskStats[];
}

/** Times are in milliseconds. Those named `start` count from the start of the run. */
interface TaskStats {
    /** Counted from 1. A worker that replaces a lost one gets a new number. */
    readonly worker: number;
    readonly start: number;
    readonly time: number;
    /** The part of `time` that went to writing and loading blocks. */
    readonly shuffleTime: number;
    readonly rowsIn: number;
    readonly bytesIn: number;
    readonly rowsOut: number;
    readonly bytesOut: number;
    readonly spilledBytes: number;
    readonly attempts: number;
}

type TimeUnit = 'seconds' | 'milliseconds' | 'microseconds';

type ValuesOf<P extends Params> = {
    [Name in keyof P]: P[Name] extends Param<infer Value> ? Value : never;
};

interface WindowOptions<Row> {
    /** The column that holds each row's time, in milliseconds. Rows where it is null are in no window. */
    time: {
        [Name in NameIn<Row>]: Row[Name] extends number | null ? Name : never;
    }[NameIn<Row>];
    /** The length of a window, or `all` for one window that starts at `origin` and holds every row. */
    size: Duration;
    /** The time from one window's start to the next. By default windows tumble: it equals `size`. */
    slide?: Duration;
    /** A time at which a window starts. The default is 1970-01-01 UTC. */
    origin?: number | Broadcast<number | null>;
}

/** Unlike `Omit`, this keeps the named columns of a row that also has columns whose names are not known. */
type Without<Row, Names> = {
    [Name in keyof Row as Name extends Names ? never : Name]: Row[Name];
};

/** A whole number of any size. */
declare function bigint(): Column<bigint>;

/** `true` or `false`; also `yes`, `no`, `t`, `f`, `y`, `n`, `1` and `0`, in any case. */
declare function bool(): Column<boolean>;

/** The calendar of an IANA time zone, UTC by default. The machine's own zone and locale play no part. */
declare function calendar(zone?: string): Calendar;

/** The values of a column, in the order of their rows. */
declare function collect<Name extends string>(column: Name): Reducer<Having<Name, unknown>, FromColumn<Name, 'list'>>;

/** Pearson's correlation, over the rows that have both values. Null if either column does not vary. */
declare function correlation<X extends string, Y extends string>(x: X, y: Y): Reducer<Having<X | Y, number>, number | null>;

/** The number of rows. */
declare function count(): Reducer<unknown, number>;
/** The number of rows where `column` is not null. */
declare function count<Name extends string>(column: Name): Reducer<Having<Name, unknown>, number>;

/** The exact number of different values in a column. */
declare function countDistinct<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, number>;

/** A counter with this name. A row is counted once, even if its task runs again. */
declare function counter(name: string): Counter;

/** Defines a job. Make it the default export of its file. */
declare function defineJob<Inputs extends Record<string, InputDeclaration>, O extends Outputs, P extends Params = Record<never, never>>(definition: JobDefinition<Inputs, P, O>): Job<ResultsOf<O>>;

/** Makes a reducer from your own functions. Unlike the built-in ones it sees whole rows, nulls included. */
declare function defineReducer<Row, State, Result = State>(functions: ReducerFunctions<Row, State, Result>): Reducer<Row, Result>;

/** The values of a column, sorted and without repeats. */
declare function distinct<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'list'>>;

/** A decimal number, read as `Number(text)` would read it. */
declare function float(): Column<number>;

/** A whole number that a double holds exactly. `31.0` and `1E3` count as whole. */
declare function int(): Column<number>;

/** The largest value of a column. Null if it has none. */
declare function max<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'value'>>;

/** The arithmetic mean of a column. Null if it has no values. */
declare function mean<Name extends string>(column: Name): Reducer<Having<Name, number>, FromColumn<Name, 'number'>>;

/** The smallest value of a column. Null if it has none. */
declare function min<Name extends string>(column: Name): Reducer<Having<Name, Scalar>, FromColumn<Name, 'value'>>;

/**
 * Makes a function that gives the index of the centroid nearest to a point, by Euclidean distance, and the lowest
 * index on a tie. It uses SIMD, and gives exactly the answers of a plain loop.
 */
declare function nearestCentroid(centroids: readonly ArrayLike<number>[]): (point: ArrayLike<number>) => number;

/** The kinds of parameter that a job can declare. They are set with `--param NAME=VALUE`. */
declare const param: {
    /** A whole number. */
    int(options?: NumberOptions): Param<number>;
    /** A finite number. */
    float(options?: NumberOptions): Param<number>;
    /** Any text. */
    text(options?: ParamOptions<string>): Param<string>;
    /** `true` or `false`. */
    bool(options?: ParamOptions<boolean>): Param<boolean>;
    /** One of the given words. */
    choice<const Choice extends string>(choices: readonly Choice[], options?: ParamOptions<NoInfer<Choice>>): Param<Choice>;
    /** Items of another kind, separated by commas. Empty text is the empty list. */
    list<Item>(item: Param<Item>, options?: ParamOptions<readonly (string | number | boolean)[]>): Param<Item[]>;
    /** Whatever `parse` makes of the text. If it throws, the user sees its message. */
    parsed<Value>(parse: (text: string) => Value, options?: ParamOptions<string>): Param<Value>;
};

/**
 * The exact quantile of a column, interpolated linearly between neighbours: 0.5 is the median. Null if it has
 * no values. It keeps every value of a group in memory.
 */
declare function quantile<Name extends string>(column: Name, fraction: number): Reducer<Having<Name, number>, FromColumn<Name, 'number'>>;

declare const results: unique symbol;

declare const rowType: unique symbol;

/**
 * Runs a job, given as itself, as a shipped job's name or as the path of its file. Workers import the file that
 * defines the job, so that file must export it. A failure that the user can mend rejects with a `MillraceError`.
 */
declare function runJob<Results = Record<string, Record<string, unknown>[]>>(job: Job<Results> | string, options: RunOptions): Promise<RunResult<Results>>;

/** The sample standard deviation of a column. Null for fewer than two values, or for none with `population`. */
declare function stddev<Name extends string>(column: Name, options?: SpreadOptions): Reducer<Having<Name, number>, number | null>;

/** The sum of a column of numbers or of bigints. Null if it has no values. */
declare function sum<Name extends string>(column: Name): Reducer<Having<Name, number | bigint>, FromColumn<Name, 'value'>>;

/** Text, exactly as it is written. */
declare function text(): Column<string>;

/**
 * A date or a moment, as milliseconds since 1970-01-01 UTC. Text without an offset is taken as UTC. With `unit`,
 * the file holds Unix time in that unit.
 */
declare function timestamp(options?: {
    unit?: TimeUnit;
}): Column<number>;

/** The `k` largest values of a column, largest first. Equal values each count. */
declare function topK<Name extends string>(column: Name, k: number): Reducer<Having<Name, Scalar>, FromColumn<Name, 'list'>>;

declare const types: unique symbol;

declare const valueType: unique symbol;

/** The sample variance of a column. Null for fewer than two values, or for none with `population`. */
declare function variance<Name extends string>(column: Name, options?: SpreadOptions): Reducer<Having<Name, number>, number | null>;

/** The element-wise sum of a column of equally long lists of numbers. Null if it has none. */
declare function vectorSum<Name extends string>(column: Name): Reducer<Having<Name, ArrayLike<number>>, FromColumn<Name, 'vector'>>;

export {
    type Broadcast,
    type Calendar,
    type Column,
    type Counter,
    type Dataset,
    type Job,
    MillraceError,
    type Param,
    type Reducer,
    type RunOptions,
    type RunResult,
    bigint,
    bool,
    calendar,
    collect,
    correlation,
    count,
    countDistinct,
    counter,
    defineJob,
    defineReducer,
    distinct,
    float,
    int,
    max,
    mean,
    min,
    nearestCentroid,
    param,
    quantile,
    runJob,
    stddev,
    sum,
    text,
    timestamp,
    topK,
    variance,
    vectorSum,
};
