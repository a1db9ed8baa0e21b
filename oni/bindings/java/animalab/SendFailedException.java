package animalab;

/** A command could not be sent. */
public final class SendFailedException extends OniException {
  private static final long serialVersionUID = 1;

  SendFailedException(OniException plain) {
    super(plain);
  }
}
