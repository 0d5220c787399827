package hokalman.internal.model;

import com.google.errorprone.annotations.FormatMethod;
import java.io.Serial;
import java.util.Locale;

/** A fault in the user's files or options. The message names the place and the cure. */
public final class BadInput extends IllegalArgumentException {
  @Serial private static final long serialVersionUID = 1;

  @FormatMethod
  public BadInput(String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
  }
}
