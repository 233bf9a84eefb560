// The columns of the H2O db-benchmark's group-by table.
import { float, int, text } from 'millrace';

export const [id1, id2, id3] = [text(), text(), text()];
export const [id4, id5, id6] = [int(), int(), int()];
export const [v1, v2, v3] = [int(), int(), float()];
