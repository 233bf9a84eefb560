"""The workloads of file-workloads.ts in Polars: polars_files.py WORKLOAD INPUT OUTPUT_FOLDER ENGINE"""

import sys
from datetime import date
from pathlib import Path

import polars as pl
from polars import col
from polars_tpch import Tables, q1, q3, q5

DATES = ["l_shipdate", "l_commitdate", "l_receiptdate"]


def late_items(items):
    return items.drop("l_linenumber", "l_shipinstruct", "l_comment").filter(col("l_shipdate") >= date(1996, 7, 1))


def daily_events(path):
    events = pl.scan_ndjson(path, schema={"type": pl.String, "size": pl.Int64, "created_at": pl.Datetime("ms")})
    return events.group_by(col("created_at").dt.date().alias("window_start"), "type").agg(
        events=pl.len(), size=col("size").sum()
    )


def order_totals(path):
    orders = pl.scan_csv(path, infer_schema=False, schema_overrides={"o_totalprice": pl.Float64})
    return orders.group_by("o_orderpriority").agg(orders=pl.len(), total=col("o_totalprice").sum())


def result(workload, path):
    if workload.startswith("parquet-q"):
        return {"q1": q1, "q3": q3, "q5": q5}[workload.split("-")[1]](Tables(path, "parquet"))
    return {
        "parquet-to-csv": lambda: late_items(pl.scan_parquet(path)),
        "csv-to-parquet": lambda: late_items(pl.scan_csv(path, schema_overrides=dict.fromkeys(DATES, pl.Date))),
        "json-events": lambda: daily_events(path),
        "small-files": lambda: order_totals(f"{path}/*.csv"),
        "gzip": lambda: order_totals(path),
    }[workload]()


def main(workload, path, folder, engine):
    frame = result(workload, path)
    if workload.endswith("to-parquet"):
        frame.sink_parquet(Path(folder, "result.parquet"), compression="snappy", engine=engine)
    else:
        frame.sink_csv(Path(folder, "result.csv"), engine=engine)


if __name__ == "__main__":
    main(*sys.argv[1:])
