import animalab.Connection;
import animalab.Matrix;
import animalab.OniException;
import animalab.Receiver;

/** A winding staircase of 60 steps. */
public class Stairs {
  public static void main(String[] options) throws OniException {
    try (Connection out = new Connection(options, new Receiver() {})) {
      for (int i = 0; i < 60; i++) {
        Matrix[] place = {
          Matrix.turn(1, 15 * i), Matrix.shift(3, 0.3 * i, 0), Matrix.stretch(4, 0.3, 1.2)
        };
        out.create("step" + i, "@cube", place, new String[0], new Matrix[0][]);
        out.paint("step" + i, i % 2 == 0 ? "#d9c7a7" : "#a65a3a");
        out.tick(0);
      }
    }
  }
}
