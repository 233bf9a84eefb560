"""The workloads of query-workloads.ts in Polars: polars_queries.py WORKLOAD INPUT OUTPUT_FOLDER ENGINE"""

import sys
from datetime import date
from pathlib import Path

import polars as pl
from polars import col
from polars_tpch import Tables

JOINS = {
    "q1": ("small", "id1", "inner"),
    "q2": ("medium", "id2", "inner"),
    "q3": ("medium", "id2", "left"),
    "q4": ("medium", "id5", "inner"),
    "q5": ("big", "id3", "inner"),
}
REQUEST = r'^(\S+) \S+ \S+ \[[^\]]+\] "(\w+) \S+ [^"]*" (\d+) (\d+)'


def h2o_join(query, folder):
    table, key, how = JOINS[query]
    left, right = (pl.scan_csv(Path(folder, f"{name}.csv")) for name in ("x", table))
    return left.join(right.rename(lambda name: name if name in (key, "v2") else f"y_{name}"), on=key, how=how)


def gaps(t):
    ordered = t.orders.sort("o_orderdate").with_columns(days=col("o_orderdate").diff().over("o_custkey"))
    return ordered.drop_nulls("days").group_by(col("days").dt.total_days()).agg(orders=pl.len())


def log(path):
    parts = pl.scan_lines(path).select(col("line").str.extract_groups(REQUEST).struct.unnest()).drop_nulls("2")
    return parts.group_by(method="2", status=col("3").cast(pl.Int64)).agg(
        requests=pl.len(), bytes=col("4").cast(pl.Int64).sum()
    )


def result(workload, path):
    if workload.startswith("h2o-join"):
        return h2o_join(workload.split("-")[2], path)
    t = Tables(path, "csv")
    return {
        "distinct-orders": lambda: t.lineitem.group_by("l_shipmode").agg(orders=col("l_orderkey").n_unique()),
        "order-gaps": lambda: gaps(t),
        "order-gaps-by-groups": lambda: gaps(t),
        "access-log": lambda: log(path),
        "csv-to-csv": lambda: t.lineitem.drop("l_linenumber", "l_comment").filter(
            col("l_shipdate") >= date(1996, 7, 1)
        ),
    }[workload]()


if __name__ == "__main__":
    name, given, output, engine = sys.argv[1:]
    result(name, given).sink_csv(Path(output, "result.csv"), engine=engine)
