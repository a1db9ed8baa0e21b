package animalab;

/** A connection could not be made, or could not deliver the end of its stream. */
public final class ConnectionFailedException extends OniException {
  private static final long serialVersionUID = 1;

  ConnectionFailedException(OniException plain) {
    super(plain);
  }
}
