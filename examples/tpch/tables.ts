// The tables of TPC-H, with the columns that its queries use.
import { float, int, text, timestamp } from 'millrace';

export const region = { columns: { r_regionkey: int(), r_name: text() } };

export const nation = { columns: { n_nationkey: int(), n_name: text(), n_regionkey: int() } };

export const supplier = {
  columns: {
    s_suppkey: int(),
    s_name: text(),
    s_address: text(),
    s_nationkey: int(),
    s_phone: text(),
    s_acctbal: float(),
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
    c_acctbal: float(),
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
  columns: { ps_partkey: int(), ps_suppkey: int(), ps_availqty: int(), ps_supplycost: float() },
};

export const orders = {
  columns: {
    o_orderkey: int(),
    o_custkey: int(),
    o_orderstatus: text(),
    o_totalprice: float(),
    o_orderdate: timestamp(),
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
    l_quantity: float(),
    l_extendedprice: float(),
    l_discount: float(),
    l_tax: float(),
    l_returnflag: text(),
    l_linestatus: text(),
    l_shipdate: timestamp(),
    l_commitdate: timestamp(),
    l_receiptdate: timestamp(),
    l_shipinstruct: text(),
    l_shipmode: text(),
  },
};
