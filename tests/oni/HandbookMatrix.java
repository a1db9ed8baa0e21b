import animalab.*;

/** Prints matrices that the handbook's methods make. */
public class HandbookMatrix {
  public static void main(String[] none) {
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
    System.out.println(counted._10() + " " + counted._01());
    try {
      new Connection(new String[] {"-p", "none"}, null).close();
    } catch (ConnectionFailedException error) {
      System.out.println("failed");
    }
  }
}
