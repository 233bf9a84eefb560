"""Each workload in Polars: polars_jobs.py WORKLOAD INPUT OUTPUT_FOLDER ENGINE"""

import sys
from pathlib import Path

import polars as pl
from polars import col

PLUG = ["house_id", "household_id", "plug_id"]


def drives(path, **types):
    """Reading a column's own name as null passes over repeated headers. Dates are parsed once rows are few."""
    types = {"date": pl.String, "vault_id": pl.Int32, **types}
    return pl.scan_csv(path, infer_schema=False, schema_overrides=types, null_values={name: name for name in types})


def to_day(frame):
    return frame.with_columns(col("date").str.slice(0, 10).str.to_date("%Y-%m-%d"))


def failures(path):
    return drives(path, failure=pl.Int32).filter(col("failure") == 1)


def window_starts(first_day):
    three_days = first_day + pl.duration(days=(col("date") - first_day).dt.total_days() // 3 * 3)
    return {"1d": col("date"), "3d": three_days, "all": first_day}


def vault_failures(path):
    counts = to_day(failures(path)).group_by("date", "vault_id").agg(failures=pl.len())
    ranked = counts.filter(col("failures").is_in([2, 3, 4])).sort(-col("failures").cast(pl.Int64), "date", "vault_id")
    return ranked.with_columns(col("date").dt.strftime("%d-%m-%Y"))


def failure_ranking(path, engine):
    failed = failures(path).select("model", "vault_id").collect(engine=engine).lazy()
    vaults = failed.group_by("vault_id").agg(failures=pl.len(), models=col("model").unique().sort().str.join(";"))
    models = failed.group_by("model").agg(failures=pl.len())
    return {
        "models": models.sort("failures", "model", descending=[True, False]).head(10),
        "vaults": vaults.sort("failures", "vault_id", descending=[True, False]).head(10),
    }


def vault_temperature(path, engine):
    celsius = col("s194_temperature_celsius")
    # Other vaults stay, as a null vault, because their days count towards the earliest day.
    vault = pl.when(col("vault_id").is_between(1000, 1020)).then("vault_id")
    daily = drives(path, s194_temperature_celsius=pl.Float64).group_by("date", vault)
    daily = to_day(daily.agg(n=celsius.count(), m=celsius.mean(), v=celsius.var(0)).collect(engine=engine))
    kept = daily.lazy().filter(col("vault_id").is_not_null(), col("n") > 0)
    count = col("n").sum()
    mean = (col("n") * col("m")).sum() / count
    stddev = ((col("n") * (col("v") + (col("m") - mean) ** 2)).sum() / (count - 1)).sqrt().fill_nan(None)
    return {
        name: kept.with_columns(window_start=start)
        .group_by("window_start", "vault_id")
        .agg(count=count, mean=mean, stddev=stddev)
        .sort("window_start", "vault_id")
        for name, start in window_starts(pl.lit(daily["date"].min())).items()
    }


def vault_ranking(path, engine):
    rows = drives(path, failure=pl.Int32)
    failed = rows.filter(col("failure") == 1).select(
        "date", "vault_id", drive=col("model") + ":" + col("serial_number")
    )
    first, failed = pl.collect_all([to_day(rows.select(col("date").min())), to_day(failed)], engine=engine)
    return {
        name: failed.lazy()
        .with_columns(window_start=start)
        .group_by("window_start", "vault_id")
        .agg(failures=pl.len(), drives=col("drive").unique().sort().str.join(";"))
        .sort("window_start", "failures", "vault_id", descending=[False, True, False])
        .with_columns(rank=pl.int_range(1, pl.len() + 1).over("window_start"))
        .filter(col("rank") <= 10)
        .select("window_start", "rank", "vault_id", "failures", "drives")
        for name, start in window_starts(pl.lit(first.item())).items()
    }


def recent_failures(path):
    days = to_day(failures(path).select("date", "vault_id")).join(pl.LazyFrame({"later": range(1, 31)}), how="cross")
    later = (col("date") + pl.duration(days=col("later"))).alias("date")
    return days.group_by(later, "vault_id").agg(failures=pl.len()).sort("date", "vault_id")


def headerless(path, schema, **options):
    files = sorted(Path(path).iterdir()) if Path(path).is_dir() else path
    return pl.scan_csv(files, has_header=False, schema=schema, **options)


def plugs(path):
    ids = dict.fromkeys(["property", "plug_id", "household_id", "house_id"], pl.Int32)
    return headerless(path, {"id": pl.Int64, "timestamp": pl.Int64, "value": pl.Float64, **ids})


def peak_load_houses(path):
    loads = plugs(path).filter(col("property") == 1).group_by("house_id", "timestamp").agg(col("value").sum())
    return loads.filter(col("value") >= 350).select("house_id").unique().sort("house_id")


def quarter_hours(path):
    """Zone offsets are whole quarter hours, so local time is worked out once for each, not once a row."""
    work = plugs(path).filter(col("property") == 0, col("value") != 0)
    quarters = work.group_by(*PLUG, quarter=col("timestamp") // 900).agg(
        low=col("value").min(), high=col("value").max()
    )
    local = pl.from_epoch(col("quarter") * 900).dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Berlin")
    return quarters.with_columns(day=local.dt.date(), hour=local.dt.hour())


CONSUMPTION = col("high").max() - col("low").min()


def slot_consumption(path):
    by_plug = quarter_hours(path).group_by(*PLUG, "day", slot=col("hour") // 6).agg(kwh=CONSUMPTION)
    by_day = by_plug.group_by("house_id", "day", "slot").agg(col("kwh").sum())
    return (
        by_day.group_by("house_id", "slot")
        .agg(mean=col("kwh").mean(), stddev=col("kwh").std(0))
        .sort("house_id", "slot")
    )


def tariff_ranking(path):
    hours = quarter_hours(path).group_by(*PLUG, "day", "hour").agg(kwh=CONSUMPTION)
    is_high = col("hour").is_between(6, 17) & (col("day").dt.weekday() <= 5)
    days = hours.group_by(*PLUG, "day", is_high=is_high).agg(col("kwh").mean())
    rates = days.group_by(*PLUG, "is_high", month=col("day").dt.strftime("%Y-%m")).agg(col("kwh").mean())
    scores = rates.group_by(*PLUG, "month").agg(score=pl.when("is_high").then("kwh").otherwise(-col("kwh")).sum())
    return scores.sort(-col("score"), *PLUG, "month")


def machine_events(path):
    whole = dict.fromkeys(["time", "machine_id", "event_type"], pl.Int64)
    return headerless(path, {**whole, "platform": pl.String, "cpu_capacity": pl.Float64, "memory": pl.Float64})


def cpu_distribution(path):
    pairs = machine_events(path).select("machine_id", "cpu_capacity").drop_nulls().unique()
    return pairs.group_by("cpu_capacity").agg(machines=pl.len()).sort("cpu_capacity")


def maintenance_loss(path, engine):
    events = machine_events(path).drop("platform", "memory").collect(engine=engine).lazy()
    machines = events.group_by("machine_id").agg(capacity=col("cpu_capacity").max(), last=col("time").max())
    changes = events.filter(col("event_type") != 2).sort("machine_id", "time", maintain_order=True)
    ends_outage = (col("event_type") == 0) & (col("event_type").shift() == 1) & (col("machine_id").diff() == 0)
    outages = changes.with_columns(down=col("time").diff()).filter(ends_outage)
    joined = machines.join(outages.group_by("machine_id").agg(col("down").sum()), on="machine_id", how="left")
    lost = (col("capacity") * col("down")).sum()
    return {"result": joined.select(lost_percent=100 * lost / (col("last").max() * col("capacity").sum()))}


def tasks_per_job(path):
    schema = {f"column_{place}": pl.Int64 if place in (2, 3) else pl.String for place in range(13)}
    tasks = headerless(path, schema).select("column_2", "column_3").unique()
    return tasks.select(jobs=col("column_2").n_unique(), tasks=pl.len()).with_columns(mean=col("tasks") / col("jobs"))


def word_count(path):
    lines = headerless(path, {"line": pl.String}, separator="\x1f", quote_char=None)
    # Counting space-separated tokens first leaves the slow regular expression only the distinct ones.
    tokens = lines.select(token=col("line").str.split(" ")).explode("token").group_by("token").len()
    words = tokens.select("len", word=col("token").str.to_lowercase().str.extract_all(r"[\pL\pM\pN]+")).explode("word")
    return (
        words.drop_nulls().group_by("word").agg(count=col("len").sum()).sort("count", "word", descending=[True, False])
    )


def station_temperatures(path):
    rows = headerless(path, {"station": pl.String, "t": pl.Float64}, separator=";", quote_char=None)
    totals = rows.group_by("station").agg(min=col("t").min(), max=col("t").max(), sum=col("t").sum(), n=pl.len())
    mean = ((col("sum") * 10).round() / col("n") + 0.5).floor() / 10
    return totals.select("station", "min", mean.alias("mean"), "max").sort("station")


def h2o(query, path):
    ids = [f"id{number}" for number in range(1, 7)]
    schema = {**dict.fromkeys(ids[:3], pl.String), **dict.fromkeys([*ids[3:], "v1", "v2"], pl.Int32), "v3": pl.Float64}
    table = pl.scan_csv(path, schema=schema)
    keys, results = {
        "q1": (["id1"], [pl.sum("v1")]),
        "q2": (["id1", "id2"], [pl.sum("v1")]),
        "q3": (["id3"], [pl.sum("v1"), pl.mean("v3")]),
        "q4": (["id4"], [pl.mean("v1", "v2", "v3")]),
        "q5": (["id6"], [pl.sum("v1", "v2", "v3")]),
        "q6": (["id4", "id5"], [pl.median("v3").alias("median_v3"), pl.std("v3").alias("sd_v3")]),
        "q7": (["id3"], [(pl.max("v1") - pl.min("v2")).alias("range_v1_v2")]),
        "q8": (["id6"], [col("v3").top_k(2).alias("largest2_v3")]),
        "q9": (["id2", "id4"], [(pl.corr("v1", "v2") ** 2).alias("r2")]),
        "q10": (ids, [pl.sum("v3"), pl.len().alias("count")]),
    }[query]
    grouped = table.group_by(keys).agg(results)
    return grouped.explode("largest2_v3") if query == "q8" else grouped


ONE_QUERY = [
    vault_failures,
    recent_failures,
    peak_load_houses,
    slot_consumption,
    tariff_ranking,
    cpu_distribution,
    tasks_per_job,
    word_count,
    station_temperatures,
]
IN_STEPS = [failure_ranking, vault_temperature, vault_ranking, maintenance_loss]


def outputs(workload, path, engine):
    if workload.startswith("h2o-"):
        return {"result": h2o(workload.removeprefix("h2o-"), path)}
    job = {job.__name__: job for job in ONE_QUERY + IN_STEPS}[workload.replace("-", "_")]
    return {"result": job(path)} if job in ONE_QUERY else job(path, engine)


def main(workload, path, folder, engine):
    for name, frame in outputs(workload, path, engine).items():
        frame.sink_csv(Path(folder, f"{name}.csv"), engine=engine)


if __name__ == "__main__":
    main(*sys.argv[1:])
