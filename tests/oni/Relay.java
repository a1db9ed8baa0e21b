import animalab.Connection;
import animalab.OniException;

/** Relay IN OUT: as relay.c. A connection is a receiver, so one can be handed to another. */
public class Relay {
  public static void main(String[] ports) throws OniException {
    try (Connection to = new Connection("localhost", Integer.parseInt(ports[1]), null);
        Connection from = new Connection(Integer.parseInt(ports[0]), to)) {
      while (true) {
        try {
          from.receive(-1);
        } catch (OniException error) {
          System.out.println(error.grade);
          if (error.grade != OniException.Grade.BAD_MESSAGE) return;
        }
      }
    }
  }
}
