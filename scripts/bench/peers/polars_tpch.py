"""TPC-H in Polars: polars_tpch.py WORKLOAD INPUT_FOLDER OUTPUT_FOLDER ENGINE, where WORKLOAD is like tpch-csv-q1."""

import sys
from datetime import date
from pathlib import Path

import polars as pl
from polars import col

REVENUE = col("l_extendedprice") * (1 - col("l_discount"))
MONEY = ("quantity", "price", "discount", "tax", "acctbal", "supplycost")
WHOLE = ("key", "size", "availqty", "shippriority", "linenumber")


def type_of(name):
    """Money is read as floats. Products of decimals would be rounded to cents."""
    if name.endswith(MONEY):
        return pl.Float64
    return pl.Int64 if name.endswith(WHOLE) else pl.Date if name.endswith("date") else pl.String


class Tables:
    def __init__(self, folder, file_format):
        self.folder, self.format = folder, file_format

    def __getattr__(self, table):
        path = Path(self.folder, f"{table}.{self.format}")
        if self.format == "parquet":
            return pl.scan_parquet(path).with_columns(pl.selectors.decimal().cast(pl.Float64))
        with path.open(encoding="utf-8") as file:
            names = file.readline().strip().split(",")
        return pl.scan_csv(path, schema={name: type_of(name) for name in names})


def within(name, start, end):
    return col(name).is_between(date.fromisoformat(start), date.fromisoformat(end), closed="left")


def on(left, right, how="inner"):
    return {"left_on": left, "right_on": right, "how": how}


def nations_of(t, region):
    return t.nation.join(t.region.filter(r_name=region), **on("n_regionkey", "r_regionkey"))


def suppliers_in(t, nations):
    return t.supplier.join(nations, **on("s_nationkey", "n_nationkey"))


def ranked(frame, *order):
    return frame.sort([name.lstrip("-") for name in order], descending=[name[0] == "-" for name in order])


def q1(t):
    return (
        t.lineitem.filter(col("l_shipdate") <= date(1998, 9, 2))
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


def q2(t):
    best = (
        t.part.filter(col("p_size") == 15, col("p_type").str.ends_with("BRASS"))
        .join(t.partsupp, **on("p_partkey", "ps_partkey"))
        .join(suppliers_in(t, nations_of(t, "EUROPE")), **on("ps_suppkey", "s_suppkey"))
        .filter(col("ps_supplycost") == col("ps_supplycost").min().over("p_partkey"))
        .select("s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment")
    )
    return ranked(best, "-s_acctbal", "n_name", "s_name", "p_partkey").head(100)


def q3(t):
    day = date(1995, 3, 15)
    builders = t.customer.filter(c_mktsegment="BUILDING")
    placed = t.orders.filter(col("o_orderdate") < day).join(builders, **on("o_custkey", "c_custkey"))
    totals = (
        t.lineitem.filter(col("l_shipdate") > day)
        .join(placed, **on("l_orderkey", "o_orderkey"))
        .group_by("l_orderkey", "o_orderdate", "o_shippriority")
        .agg(revenue=REVENUE.sum())
    )
    return ranked(totals, "-revenue", "o_orderdate").head(10)


def q4(t):
    late = t.lineitem.filter(col("l_commitdate") < col("l_receiptdate"))
    return (
        t.orders.filter(within("o_orderdate", "1993-07-01", "1993-10-01"))
        .join(late, **on("o_orderkey", "l_orderkey", "semi"))
        .group_by("o_orderpriority")
        .agg(order_count=pl.len())
        .sort("o_orderpriority")
    )


def q5(t):
    buyers = t.customer.join(nations_of(t, "ASIA"), **on("c_nationkey", "n_nationkey"))
    placed = t.orders.filter(within("o_orderdate", "1994-01-01", "1995-01-01"))
    return (
        t.lineitem.join(placed.join(buyers, **on("o_custkey", "c_custkey")), **on("l_orderkey", "o_orderkey"))
        .join(t.supplier, **on(["l_suppkey", "c_nationkey"], ["s_suppkey", "s_nationkey"]))
        .group_by("n_name")
        .agg(revenue=REVENUE.sum())
        .sort("revenue", descending=True)
    )


def q6(t):
    return t.lineitem.filter(
        within("l_shipdate", "1994-01-01", "1995-01-01"),
        col("l_discount").is_between(0.05, 0.07),
        col("l_quantity") < 24,
    ).select(revenue=(col("l_extendedprice") * col("l_discount")).sum())


def q7(t):
    pair = t.nation.filter(col("n_name").is_in(["FRANCE", "GERMANY"]))
    sellers = suppliers_in(t, pair.select("n_nationkey", supp_nation="n_name"))
    buyers = t.customer.join(pair.select("n_nationkey", cust_nation="n_name"), **on("c_nationkey", "n_nationkey"))
    return (
        t.lineitem.filter(within("l_shipdate", "1995-01-01", "1997-01-01"))
        .join(sellers, **on("l_suppkey", "s_suppkey"))
        .join(t.orders.join(buyers, **on("o_custkey", "c_custkey")), **on("l_orderkey", "o_orderkey"))
        .filter(col("supp_nation") != col("cust_nation"))
        .group_by("supp_nation", "cust_nation", l_year=col("l_shipdate").dt.year())
        .agg(revenue=REVENUE.sum())
        .sort("supp_nation", "cust_nation", "l_year")
    )


def q8(t):
    buyers = t.customer.join(nations_of(t, "AMERICA").select("n_nationkey"), **on("c_nationkey", "n_nationkey"))
    placed = t.orders.filter(within("o_orderdate", "1995-01-01", "1997-01-01"))
    return (
        t.lineitem.join(t.part.filter(p_type="ECONOMY ANODIZED STEEL"), **on("l_partkey", "p_partkey"))
        .join(placed.join(buyers, **on("o_custkey", "c_custkey")), **on("l_orderkey", "o_orderkey"))
        .join(suppliers_in(t, t.nation), **on("l_suppkey", "s_suppkey"))
        .group_by(o_year=col("o_orderdate").dt.year())
        .agg(mkt_share=(REVENUE * (col("n_name") == "BRAZIL")).sum() / REVENUE.sum())
        .sort("o_year")
    )


def q9(t):
    green = t.partsupp.join(t.part.filter(col("p_name").str.contains("green")), **on("ps_partkey", "p_partkey"))
    profits = (
        t.lineitem.join(green, **on(["l_partkey", "l_suppkey"], ["ps_partkey", "ps_suppkey"]))
        .join(suppliers_in(t, t.nation), **on("l_suppkey", "s_suppkey"))
        .join(t.orders, **on("l_orderkey", "o_orderkey"))
        .group_by(nation="n_name", o_year=col("o_orderdate").dt.year())
        .agg(sum_profit=(REVENUE - col("ps_supplycost") * col("l_quantity")).sum())
    )
    return ranked(profits, "nation", "-o_year")


def q10(t):
    placed = t.orders.filter(within("o_orderdate", "1993-10-01", "1994-01-01"))
    returns = (
        t.lineitem.filter(l_returnflag="R")
        .join(placed, **on("l_orderkey", "o_orderkey"))
        .group_by("o_custkey")
        .agg(revenue=REVENUE.sum())
    )
    return (
        t.customer.join(returns, **on("c_custkey", "o_custkey"))
        .join(t.nation, **on("c_nationkey", "n_nationkey"))
        .select("c_custkey", "c_name", "revenue", "c_acctbal", "n_name", "c_address", "c_phone", "c_comment")
        .sort("revenue", descending=True)
        .head(20)
    )


def q11(t):
    stock = (
        t.partsupp.join(suppliers_in(t, t.nation.filter(n_name="GERMANY")), **on("ps_suppkey", "s_suppkey"))
        .group_by("ps_partkey")
        .agg(value=(col("ps_supplycost") * col("ps_availqty")).sum())
    )
    return ranked(stock.filter(col("value") > col("value").sum() * 0.0001), "-value", "ps_partkey")


def q12(t):
    urgent = col("o_orderpriority").is_in(["1-URGENT", "2-HIGH"])
    return (
        t.lineitem.filter(
            col("l_shipmode").is_in(["MAIL", "SHIP"]),
            col("l_shipdate") < col("l_commitdate"),
            col("l_commitdate") < col("l_receiptdate"),
            within("l_receiptdate", "1994-01-01", "1995-01-01"),
        )
        .join(t.orders, **on("l_orderkey", "o_orderkey"))
        .group_by("l_shipmode")
        .agg(high_line_count=urgent.sum(), low_line_count=(~urgent).sum())
        .sort("l_shipmode")
    )


def q13(t):
    ordinary = t.orders.filter(~col("o_comment").str.contains("special.*requests"))
    sizes = (
        t.customer.join(ordinary, **on("c_custkey", "o_custkey", "left"))
        .group_by("c_custkey")
        .agg(c_count=col("o_orderkey").count())
        .group_by("c_count")
        .agg(custdist=pl.len())
    )
    return ranked(sizes, "-custdist", "-c_count")


def q14(t):
    return (
        t.lineitem.filter(within("l_shipdate", "1995-09-01", "1995-10-01"))
        .join(t.part, **on("l_partkey", "p_partkey"))
        .select(promo_revenue=100 * (REVENUE * col("p_type").str.starts_with("PROMO")).sum() / REVENUE.sum())
    )


def q15(t):
    best = (
        t.lineitem.filter(within("l_shipdate", "1996-01-01", "1996-04-01"))
        .group_by("l_suppkey")
        .agg(total_revenue=REVENUE.sum())
        .filter(col("total_revenue") == col("total_revenue").max())
    )
    return (
        t.supplier.join(best, **on("s_suppkey", "l_suppkey"))
        .select("s_suppkey", "s_name", "s_address", "s_phone", "total_revenue")
        .sort("s_suppkey")
    )


def q16(t):
    wanted = t.part.filter(
        col("p_brand") != "Brand#45",
        ~col("p_type").str.starts_with("MEDIUM POLISHED"),
        col("p_size").is_in([3, 9, 14, 19, 23, 36, 45, 49]),
    )
    blamed = t.supplier.filter(col("s_comment").str.contains("Customer.*Complaints"))
    counts = (
        t.partsupp.join(wanted, **on("ps_partkey", "p_partkey"))
        .join(blamed, **on("ps_suppkey", "s_suppkey", "anti"))
        .group_by("p_brand", "p_type", "p_size")
        .agg(supplier_cnt=col("ps_suppkey").n_unique())
    )
    return ranked(counts, "-supplier_cnt", "p_brand", "p_type", "p_size")


def q17(t):
    return (
        t.lineitem.join(t.part.filter(p_brand="Brand#23", p_container="MED BOX"), **on("l_partkey", "p_partkey"))
        .filter(col("l_quantity") < 0.2 * col("l_quantity").mean().over("l_partkey"))
        .select(avg_yearly=col("l_extendedprice").sum() / 7)
    )


def q18(t):
    large = t.lineitem.group_by("l_orderkey").agg(sum_qty=col("l_quantity").sum()).filter(col("sum_qty") > 300)
    orders = t.customer.join(t.orders.join(large, **on("o_orderkey", "l_orderkey")), **on("c_custkey", "o_custkey"))
    chosen = orders.select("c_name", "c_custkey", "o_orderkey", "o_orderdate", "o_totalprice", "sum_qty")
    return ranked(chosen, "-o_totalprice", "o_orderdate").head(100)


def q19(t):
    def kind(brand, containers, max_size, least):
        return (
            (col("p_brand") == brand)
            & col("p_container").is_in(containers)
            & col("p_size").is_between(1, max_size)
            & col("l_quantity").is_between(least, least + 10)
        )

    return (
        t.lineitem.filter(col("l_shipmode").is_in(["AIR", "AIR REG"]), l_shipinstruct="DELIVER IN PERSON")
        .join(t.part, **on("l_partkey", "p_partkey"))
        .filter(
            kind("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 5, 1)
            | kind("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10)
            | kind("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 15, 20)
        )
        .select(revenue=REVENUE.sum())
    )


def q20(t):
    shipped = (
        t.lineitem.filter(within("l_shipdate", "1994-01-01", "1995-01-01"))
        .join(t.part.filter(col("p_name").str.starts_with("forest")), **on("l_partkey", "p_partkey", "semi"))
        .group_by("l_partkey", "l_suppkey")
        .agg(quantity=col("l_quantity").sum())
    )
    offers = t.partsupp.join(shipped, **on(["ps_partkey", "ps_suppkey"], ["l_partkey", "l_suppkey"]))
    return (
        suppliers_in(t, t.nation.filter(n_name="CANADA"))
        .join(offers.filter(col("ps_availqty") > 0.5 * col("quantity")), **on("s_suppkey", "ps_suppkey", "semi"))
        .select("s_name", "s_address")
        .sort("s_name")
    )


def q21(t):
    items = t.lineitem.join(t.orders.filter(o_orderstatus="F"), **on("l_orderkey", "o_orderkey"))
    is_late = col("l_receiptdate") > col("l_commitdate")
    held_up_by_one = (
        items.group_by("l_orderkey")
        .agg(suppliers=col("l_suppkey").n_unique(), late=col("l_suppkey").filter(is_late).n_unique())
        .filter(col("suppliers") > 1, col("late") == 1)
    )
    waits = (
        items.filter(is_late)
        .join(suppliers_in(t, t.nation.filter(n_name="SAUDI ARABIA")), **on("l_suppkey", "s_suppkey"))
        .join(held_up_by_one, on="l_orderkey", how="semi")
        .group_by("s_name")
        .agg(numwait=pl.len())
    )
    return ranked(waits, "-numwait", "s_name").head(100)


def q22(t):
    balance = col("c_acctbal")
    return (
        t.customer.with_columns(cntrycode=col("c_phone").str.slice(0, 2))
        .filter(col("cntrycode").is_in(["13", "17", "18", "23", "29", "30", "31"]))
        .filter(balance > balance.filter(balance > 0).mean())
        .join(t.orders, **on("c_custkey", "o_custkey", "anti"))
        .group_by("cntrycode")
        .agg(numcust=pl.len(), totacctbal=balance.sum())
        .sort("cntrycode")
    )


def main(workload, path, folder, engine):
    _, file_format, query = workload.split("-")[:3]
    globals()[query](Tables(path, file_format)).sink_csv(Path(folder, "result.csv"), engine=engine)


if __name__ == "__main__":
    main(*sys.argv[1:])
