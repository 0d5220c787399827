package hokalman;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Wording;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.commons.text.CaseUtils;

/** The API's words for settings and problems: those of the {@link Options} methods. */
final class Calls {
  static final Wording WORDING =
      (setting, value) -> {
        String method =
            setting == Setting.SAMPLE_RATE
                ? "dt"
                : CaseUtils.toCamelCase(setting.name(), false, '_');
        return method
            + "("
            + (value.isEmpty() || NumberUtils.isCreatable(value) ? value : '"' + value + '"')
            + ")";
      };

  private Calls() {}

  /** Does some work, and words its refusal for a caller, also one that arose in a task. */
  static <T> T worded(Supplier<T> work) {
    try {
      return work.get();
    } catch (Exception failure) {
      Optional<BadInput> refusal = BadInput.behind(failure);
      if (refusal.isEmpty()) {
        throw failure;
      }
      throw new IllegalArgumentException(refusal.get().phrase().in(WORDING), refusal.get());
    }
  }

  static <E extends Enum<E>> E choice(Setting setting, String word, Class<E> choices) {
    E[] all = choices.getEnumConstants();
    return all[
        place(
            setting,
            word,
            Stream.of(all).map(each -> each.name().toLowerCase(Locale.ROOT)).toList())];
  }

  static boolean isSecond(Setting setting, String word, String first, String second) {
    return place(setting, word, List.of(first, second)) == 1;
  }

  private static int place(Setting setting, String word, List<String> words) {
    int place = words.indexOf(word.toLowerCase(Locale.ROOT));
    if (place < 0) {
      throw new BadInput(
          "There is no %s. Give one of: %s.", setting.to(word), String.join(", ", words));
    }
    return place;
  }
}
