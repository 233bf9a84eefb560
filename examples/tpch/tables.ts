// The tables of TPC-H, with the columns that its queries use.
import { date, decimal, int, text } from 'millrace';

export const region = { columns: { r_regionkey: int(), r_name: text() } };

export const nation = { columns: { n_nationkey: int(), n_name: text(), n_regionkey: int() } };

export const supplier = {
  columns: {
    s_suppkey: int(),
    s_name: text(),
    s_address: text(),
    s_nationkey: int(),
    s_phone: text(),
    s_acctbal: decimal(2),
    s_comment: text(),
  },
};

export const customer = {
  columns: {
    c_custkey: int(),
    c_name: text(),
    c_address: text(),
    c_nationkey: int(),
    c_phone: text(),
    c_acctbal: decimal(2),
    c_mktsegment: text(),
    c_comment: text(),
  },
};

export const part = {
  columns: {
    p_partkey: int(),
    p_name: text(),
    p_mfgr: text(),
    p_brand: text(),
    p_type: text(),
    p_size: int(),
    p_container: text(),
  },
};

export const partsupp = {
  columns: { ps_partkey: int(), ps_suppkey: int(), ps_availqty: int(), ps_supplycost: decimal(2) },
};

export const orders = {
  columns: {
    o_orderkey: int(),
    o_custkey: int(),
    o_orderstatus: text(),
    o_totalprice: decimal(2),
    o_orderdate: date(),
    o_orderpriority: text(),
    o_shippriority: int(),
    o_comment: text(),
  },
};

export const lineitem = {
  columns: {
    l_orderkey: int(),
    l_partkey: int(),
    l_suppkey: int(),
    l_quantity: decimal(2),
    l_extendedprice: decimal(2),
    l_discount: decimal(2),
    l_tax: decimal(2),
    l_returnflag: text(),
    l_linestatus: text(),
    l_shipdate: date(),
    l_commitdate: date(),
    l_receiptdate: date(),
    l_shipinstruct: text(),
    l_shipmode: text(),
  },
};
