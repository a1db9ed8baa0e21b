package animalab;

import java.util.Arrays;

/** A transformation: 16 numbers, column by column. */
public final class Matrix {
  private final double[] numbers;

  /** With no numbers, the identity. */
  public Matrix(double... columns) {
    if (columns.length != 0 && columns.length != 16) {
      throw new IllegalArgumentException("expected 16 numbers, not " + columns.length);
    }
    numbers = columns.length == 0 ? scale(1, 1, 1).numbers : columns.clone();
  }

  public static Matrix shift(double x, double y, double z) {
    return new Matrix(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1);
  }

  public static Matrix scale(double x, double y, double z) {
    return new Matrix(x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1);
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

  public double[] toArray() {
    return numbers.clone();
  }

  @Override
  public String toString() {
    return Arrays.toString(numbers);
  }
}
