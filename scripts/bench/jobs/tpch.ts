// The tables of TPC-H, declared once for all queries, as a user would.
import { float, int, text, timestamp } from 'millrace';

export const lineitem = {
  columns: {
    l_orderkey: int(),
    l_partkey: int(),
    l_suppkey: int(),
    l_quantity: float(),
    l_extendedprice: float(),
    l_discount: float(),
    l_tax: float(),
    l_returnflag: text(),
    l_linestatus: text(),
    l_shipdate: timestamp(),
    l_commitdate: timestamp(),
    l_receiptdate: timestamp(),
    l_shipmode: text(),
  },
};

export const orders = {
  columns: {
    o_orderkey: int(),
    o_custkey: int(),
    o_totalprice: float(),
    o_orderdate: timestamp(),
    o_orderpriority: text(),
    o_shippriority: int(),
  },
};

export const customer = { columns: { c_custkey: int(), c_nationkey: int(), c_mktsegment: text() } };
export const supplier = { columns: { s_suppkey: int(), s_nationkey: int() } };
export const nation = { columns: { n_nationkey: int(), n_name: text(), n_regionkey: int() } };
export const region = { columns: { r_regionkey: int(), r_name: text() } };
