package hokalman.internal.cli;

import hokalman.internal.problem.Wording;
import java.util.Locale;

/** The command line's words for a setting. */
public final class Flags {
  public static final Wording WORDING =
      (setting, value) ->
          ("--" + setting.name().toLowerCase(Locale.ROOT).replace('_', '-') + " " + value).strip();

  private Flags() {}
}
