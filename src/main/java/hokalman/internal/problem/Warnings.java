package hokalman.internal.problem;

import com.google.errorprone.annotations.FormatMethod;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The warnings of a run, each once, in the order in which they arose. Thread-safe. */
public final class Warnings {
  private final Set<Warning> all = new LinkedHashSet<>();

  @FormatMethod
  public void add(Concern concern, String format, Object... arguments) {
    add(new Warning(concern, Phrase.of(format, arguments)));
  }

  public synchronized void add(Warning warning) {
    all.add(warning);
  }

  public synchronized List<Warning> list() {
    return List.copyOf(all);
  }

  public List<String> in(Wording wording) {
    return list().stream().map(warning -> warning.phrase().in(wording)).toList();
  }
}
