/** A dense matrix, for the few large products that pooling needs. */
export class Matrix {
  private readonly values: Float64Array;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    valueAt: (row: number, column: number) => number,
  ) {
    this.values = new Float64Array(4 * Math.ceil(rows / 4) * columns);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        this.values[this.placeOf(row, column)] = valueAt(row, column);
      }
    }
  }

  /** Four rows at a time are interleaved, so that their sums need not wait for each other. */
  private placeOf(row: number, column: number): number {
    return (row - (row % 4)) * this.columns + 4 * column + (row % 4);
  }

  times(vector: Float64Array): Float64Array {
    const { values, rows, columns } = this;
    const product = new Float64Array(rows + 3);
    const unpadded = product.subarray(0, rows);
    for (let row = 0, at = 0; row < rows; row += 4) {
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let column = 0; column < columns; column++, at += 4) {
        const factor = vector[column] ?? 0;
        a += factor * (values[at] ?? 0);
        b += factor * (values[at + 1] ?? 0);
        c += factor * (values[at + 2] ?? 0);
        d += factor * (values[at + 3] ?? 0);
      }
      product[row] = a;
      product[row + 1] = b;
      product[row + 2] = c;
      product[row + 3] = d;
    }
    return unpadded;
  }
}
