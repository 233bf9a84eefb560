// How steps change the type of a row.

export type Flat<T> = { [Name in keyof T]: T[Name] } & {};
/** Unlike `Omit`, this keeps the named columns of a row that also has columns whose names are not known. */
export type Without<Row, Names> = { [Name in keyof Row as Name extends Names ? never : Name]: Row[Name] };
export type NameIn<Row> = keyof Row & string;

export type JoinKind = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** Names that both sides have, or the right side's name for each of the left side's. */
export type JoinKeys<Row, Other> =
  readonly (NameIn<Row> & keyof Other)[] | { readonly [Name in NameIn<Row>]?: NameIn<Other> };

export type Pairs<Keys> = Keys extends readonly (infer Name extends string)[] ? { [Each in Name]: Each } : Keys;

type LeftColumns<Row, Other, Keys, How> = {
  [Name in keyof Row]: Name extends keyof Keys
    ?
        | (How extends 'right' ? never : Row[Name])
        | (How extends 'right' | 'full' ? Other[Keys[Name] & keyof Other] : never)
    : Row[Name] | (How extends 'right' | 'full' ? null : never);
};

type RightColumns<Other, Keys, How> = {
  [Name in keyof Other as Name extends Keys[keyof Keys] ? never : Name]:
    | Other[Name]
    | (How extends 'left' | 'full' ? null : never);
};

export type Joined<Row, Other, Keys, How> = How extends 'semi' | 'anti'
  ? Row
  : Flat<LeftColumns<Row, Other, Keys, How> & RightColumns<Other, Keys, How>>;
