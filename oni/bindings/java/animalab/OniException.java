package animalab;

import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** An error of one of three grades. After a bad message, the connection is as good as before. */
public class OniException extends IOException {
  private static final long serialVersionUID = 1;

  public enum Grade { BAD_MESSAGE, HUNG_UP, BROKEN }

  public final Grade grade;

  OniException(int code, byte[] cause) {
    super(new String(cause, StandardCharsets.UTF_8));
    grade = Grade.values()[-1 - code];
  }

  OniException(OniException plain) {
    super(plain.getMessage());
    grade = plain.grade;
  }
}
