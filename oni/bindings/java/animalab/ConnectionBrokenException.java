package animalab;

/** The peer has hung up, or the link has broken, while receiving. */
public final class ConnectionBrokenException extends OniException {
  private static final long serialVersionUID = 1;

  ConnectionBrokenException(OniException plain) {
    super(plain);
  }
}
