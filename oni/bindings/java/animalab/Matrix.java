package animalab;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A transformation: 16 numbers, column by column. Angles are degrees. The nouns, as rotation,
 * replace it; the verbs, as rotate, multiply it from the right, and so apply first.
 */
public final class Matrix implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] numbers;

  /** With no numbers, the identity. */
  public Matrix(double... columns) {
    if (columns.length != 0 && columns.length != 16) {
      throw new IllegalArgumentException("expected 16 numbers, not " + columns.length);
    }
    numbers = columns.length == 0 ? stretch(1, 1, 1).numbers : columns.clone();
  }

  public Matrix(float[] columns) {
    this(new double[columns.length]);
    for (int i = 0; i < columns.length; ++i) numbers[i] = columns[i];
  }

  public Matrix(Matrix other) {
    this(other.numbers);
  }

  public static Matrix shift(double x, double y, double z) {
    return new Matrix(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1);
  }

  public static Matrix stretch(double x, double y, double z) {
    return new Matrix(x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1);
  }

  /**
   * The same as {@link #stretch}.
   *
   * @deprecated {@code m.scale(x, y, z)} looks as if it changed m, and does not. Write {@link
   *     #scaleBy} for that, and {@link #stretch} for a new matrix.
   */
  @Deprecated
  public static Matrix scale(double x, double y, double z) {
    return stretch(x, y, z);
  }

  /** About the axis 0, 1 or 2, for x, y or z. */
  public static Matrix turn(int axis, double degrees) {
    double[] m = new Matrix().numbers;
    int a = (axis + 1) % 3;
    int b = (axis + 2) % 3;
    m[5 * a] = m[5 * b] = Math.cos(Math.toRadians(degrees));
    m[4 * a + b] = Math.sin(Math.toRadians(degrees));
    m[4 * b + a] = -m[4 * a + b];
    return new Matrix(m);
  }

  public void setValues(double[] columns) {
    become(new Matrix(columns));
  }

  /** Makes it this times the other. */
  public void mul(Matrix other) {
    double[] product = new double[16];
    for (int i = 0; i < 16; ++i) {
      for (int k = 0; k < 4; ++k) product[i] += get(i % 4, k) * other.get(k, i / 4);
    }
    setValues(product);
  }

  public void rotation(double degrees, double x, double y, double z) {
    become(about(degrees, x, y, z));
  }

  public void rotationX(double degrees) {
    become(turn(0, degrees));
  }

  public void rotationY(double degrees) {
    become(turn(1, degrees));
  }

  public void rotationZ(double degrees) {
    become(turn(2, degrees));
  }

  public void scaling(double factor) {
    become(stretch(factor, factor, factor));
  }

  public void scaling(double x, double y, double z) {
    become(stretch(x, y, z));
  }

  public void translation(double x, double y, double z) {
    become(shift(x, y, z));
  }

  public void rotate(double degrees, double x, double y, double z) {
    mul(about(degrees, x, y, z));
  }

  public void rotateX(double degrees) {
    mul(turn(0, degrees));
  }

  public void rotateY(double degrees) {
    mul(turn(1, degrees));
  }

  public void rotateZ(double degrees) {
    mul(turn(2, degrees));
  }

  public void scale(double factor) {
    scaleBy(factor, factor, factor);
  }

  public void scaleBy(double x, double y, double z) {
    mul(stretch(x, y, z));
  }

  public void translate(double x, double y, double z) {
    mul(shift(x, y, z));
  }

  public double get(int row, int column) {
    return numbers[4 * column + row];
  }

  // The first digit is the row.
  public double _00() { return get(0, 0); }
  public double _01() { return get(0, 1); }
  public double _02() { return get(0, 2); }
  public double _03() { return get(0, 3); }
  public double _10() { return get(1, 0); }
  public double _11() { return get(1, 1); }
  public double _12() { return get(1, 2); }
  public double _13() { return get(1, 3); }
  public double _20() { return get(2, 0); }
  public double _21() { return get(2, 1); }
  public double _22() { return get(2, 2); }
  public double _23() { return get(2, 3); }
  public double _30() { return get(3, 0); }
  public double _31() { return get(3, 1); }
  public double _32() { return get(3, 2); }
  public double _33() { return get(3, 3); }

  public double[] toArray() {
    return numbers.clone();
  }

  @Override
  public String toString() {
    return Arrays.toString(numbers);
  }

  private void become(Matrix other) {
    System.arraycopy(other.numbers, 0, numbers, 0, 16);
  }

  /** Rodrigues' formula. */
  private static Matrix about(double degrees, double x, double y, double z) {
    double length = Math.sqrt(x * x + y * y + z * z);
    if (length == 0) throw new IllegalArgumentException("the axis has no direction");
    double[] u = {x / length, y / length, z / length};
    double cos = Math.cos(Math.toRadians(degrees));
    double sin = Math.sin(Math.toRadians(degrees));
    Matrix made = new Matrix();
    for (int a = 0; a < 3; ++a) {
      int b = (a + 1) % 3;
      int c = (a + 2) % 3;
      made.numbers[5 * a] = cos + (1 - cos) * u[a] * u[a];
      made.numbers[4 * a + b] = (1 - cos) * u[a] * u[b] + sin * u[c];
      made.numbers[4 * b + a] = (1 - cos) * u[a] * u[b] - sin * u[c];
    }
    return made;
  }
}
