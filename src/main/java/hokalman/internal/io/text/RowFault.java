package hokalman.internal.io.text;

import com.google.errorprone.annotations.FormatMethod;
import hokalman.internal.problem.BadInput;
import java.io.Serial;
import java.util.Locale;

/** A fault in a row, counted from where reading began, which may be the middle of a file. */
public final class RowFault extends RuntimeException {
  @Serial private static final long serialVersionUID = 1;

  private final long row;

  @FormatMethod
  public RowFault(long row, String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
    this.row = row;
  }

  /** The message for the user, once it is known how many rows came before. */
  public BadInput in(String path, long rowsBefore) {
    return new BadInput("%s, row %d%s", path, rowsBefore + row, String.valueOf(getMessage()));
  }
}
