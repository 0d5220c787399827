package hokalman.internal.model;

import com.google.errorprone.annotations.FormatMethod;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What the user should know about a run. Each warning says what was seen, then what to do. */
public final class Warnings {
  private final Set<String> messages = new LinkedHashSet<>();

  /** Adds a warning, unless the same words are there already. */
  @FormatMethod
  public synchronized void add(String format, Object... arguments) {
    messages.add(String.format(Locale.ROOT, format, arguments));
  }

  public synchronized List<String> list() {
    return List.copyOf(messages);
  }
}
