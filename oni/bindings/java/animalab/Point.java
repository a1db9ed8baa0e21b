package animalab;

import java.io.Serializable;
import java.util.Arrays;

/** A corner of a polygon, with or without texture coordinates. */
public final class Point implements Serializable {
  private static final long serialVersionUID = 1;

  public final double x;
  public final double y;
  public final double z;
  public final boolean textured;
  public final double s;
  public final double t;

  public Point(double x, double y, double z) {
    this(new double[] {x, y, z});
  }

  public Point(double x, double y, double z, double s, double t) {
    this(new double[] {x, y, z, s, t});
  }

  private Point(double[] numbers) {
    x = numbers[0];
    y = numbers[1];
    z = numbers[2];
    textured = numbers.length == 5;
    s = textured ? numbers[3] : 0;
    t = textured ? numbers[4] : 0;
  }

  public double[] toArray() {
    return textured ? new double[] {x, y, z, s, t} : new double[] {x, y, z};
  }

  @Override
  public String toString() {
    return Arrays.toString(toArray());
  }

  static Point[][] polygons(double[][][] numbers) {
    return Arrays.stream(numbers)
        .map(polygon -> Arrays.stream(polygon).map(Point::new).toArray(Point[]::new))
        .toArray(Point[][]::new);
  }
}
