import animalab.*;

/** Prints matrices that the handbook's methods make, or with options sends its constants. */
public class HandbookMatrix {
  static void send(String[] options) throws OniException {
    try (Connection file = new Connection(options, null)) {
      file.createTex("t", 1, 1, new Byte[] {1, 2, 3}, Connection.TEX_TYPE_RGB);
      file.createTex("u", 1, 1, new Byte[] {1, 2, 3, 4}, Connection.TEX_TYPE_RGBA);
      Point[] corners = {new Point(0, 0, 0), new Point(1, 0, 0), new Point(0, 1, 0)};
      file.addPrim("p", new Point[][] {corners}, new String[] {"t"});
      file.destroy("a", Connection.SIMPLE_DESTROY);
      file.destroy("b", Connection.SHRINKING_DESTROY);
    }
  }

  public static void main(String[] options) throws OniException {
    if (options.length > 0) {
      send(options);
      return;
    }
    Matrix counted =
        new Matrix(new float[] {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16});
    System.out.println(counted);
    Matrix m = new Matrix(counted);
    m.rotation(120, 1, 1, 1);
    System.out.println(m);
    m.translation(1, 2, 3);
    m.rotateZ(90);
    m.scale(2);
    m.scaleBy(2, 3, 4);
    System.out.println(m);
    m.scaling(2);
    m.translate(1, 2, 3);
    m.rotateX(90);
    System.out.println(m);
    m.scaling(1, 2, 3);
    m.rotateY(90);
    m.rotate(180, 0, 0, 1);
    System.out.println(m);
    Matrix other = new Matrix();
    m.rotationX(90);
    other.rotationY(90);
    m.mul(other);
    other.rotationZ(90);
    m.mul(other);
    System.out.println(m);
    System.out.println(counted._10() + " " + counted._01());
    try {
      new Connection(new String[] {"-p", "none"}, null).close();
    } catch (ConnectionFailedException error) {
      System.out.println("failed");
    }
  }
}
