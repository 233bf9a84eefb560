"""The workloads of file-workloads.ts in Polars: polars_files.py WORKLOAD INPUT OUTPUT_FOLDER ENGINE"""

import sys
from datetime import date
from pathlib import Path

import polars as pl
from polars import col

REVENUE = col("l_extendedprice") * (1 - col("l_discount"))
MONEY = ["l_quantity", "l_extendedprice", "l_discount", "l_tax"]
DATES = ["l_shipdate", "l_commitdate", "l_receiptdate"]


def q1(table):
    return (
        table("lineitem")
        .filter(col("l_shipdate") <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(
            sum_qty=col("l_quantity").sum(),
            sum_base_price=col("l_extendedprice").sum(),
            sum_disc_price=REVENUE.sum(),
            sum_charge=(REVENUE * (1 + col("l_tax"))).sum(),
            avg_qty=col("l_quantity").mean(),
            avg_price=col("l_extendedprice").mean(),
            avg_disc=col("l_discount").mean(),
            count_order=pl.len(),
        )
        .sort("l_returnflag", "l_linestatus")
    )


def q3(table):
    day = date(1995, 3, 15)
    builders = table("customer").filter(col("c_mktsegment") == "BUILDING")
    orders = table("orders").filter(col("o_orderdate") < day).join(builders, left_on="o_custkey", right_on="c_custkey")
    return (
        table("lineitem")
        .filter(col("l_shipdate") > day)
        .join(orders, left_on="l_orderkey", right_on="o_orderkey")
        .group_by("l_orderkey", "o_orderdate", "o_shippriority")
        .agg(revenue=REVENUE.sum())
        .sort("revenue", "o_orderdate", descending=[True, False])
        .head(10)
    )


def q5(table):
    asia = table("region").filter(col("r_name") == "ASIA")
    nations = table("nation").join(asia, left_on="n_regionkey", right_on="r_regionkey")
    customers = table("customer").join(nations, left_on="c_nationkey", right_on="n_nationkey")
    orders = (
        table("orders")
        .filter(col("o_orderdate").is_between(date(1994, 1, 1), date(1995, 1, 1), closed="left"))
        .join(customers, left_on="o_custkey", right_on="c_custkey")
    )
    return (
        table("lineitem")
        .join(orders, left_on="l_orderkey", right_on="o_orderkey")
        .join(table("supplier"), left_on=["l_suppkey", "c_nationkey"], right_on=["s_suppkey", "s_nationkey"])
        .group_by("n_name")
        .agg(revenue=REVENUE.sum())
        .sort("revenue", descending=True)
    )


def tpch(query, folder):
    def table(name):
        """Money is read as floats, as Millrace reads it. Products of decimals would be rounded to cents."""
        frame = pl.scan_parquet(Path(folder, f"{name}.parquet"))
        return frame.with_columns(col(MONEY).cast(pl.Float64)) if name == "lineitem" else frame

    return {"q1": q1, "q3": q3, "q5": q5}[query](table)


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
        return tpch(workload.split("-")[1], path)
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
