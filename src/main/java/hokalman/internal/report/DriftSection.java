package hokalman.internal.report;

import hokalman.internal.assess.Drift;
import hokalman.internal.model.Channels;
import java.util.Comparator;
import java.util.List;

/** Then against now. */
final class DriftSection {
  private static final int MOST_ROWS = 200;

  private DriftSection() {}

  static void write(Html html, Drift drift, Channels channels) {
    html.element("h3", "Against " + Text.clip(drift.baseline().path(), 200));
    if (!drift.modes().isEmpty()) {
      html.table(
          List.of(
              "Resonance",
              "Then (" + channels.frequencyUnit() + ")",
              "Now",
              "Change",
              "Damping then",
              "Damping now",
              "Likeness of shape"),
          drift.modes().stream()
              .limit(MOST_ROWS)
              .map(
                  mode ->
                      List.of(
                          mode.fate().word(),
                          number(mode.then()),
                          number(mode.now()),
                          change(mode.relative()),
                          number(mode.dampingThen()),
                          number(mode.dampingNow()),
                          number(mode.assurance()))));
    }
    if (channels.inputs().isEmpty()) {
      return;
    }
    html.table(
        List.of("Gain", "Then", "Now", "Change", ""),
        drift.gains().stream()
            .sorted(Comparator.comparing(gain -> gain.fate() == Drift.Fate.STAYED))
            .limit(MOST_ROWS)
            .map(
                gain ->
                    List.of(
                        Text.name(channels.inputs().get(gain.input()))
                            + " → "
                            + Text.name(channels.outputs().get(gain.output())),
                        number(gain.then()),
                        number(gain.now()),
                        change(gain.relative()),
                        gain.fate().word())));
  }

  private static String number(double value) {
    return Double.isNaN(value) ? "" : Text.number(value, 4);
  }

  private static String change(double relative) {
    return Double.isFinite(relative) ? Text.percent(100 * relative) : "";
  }
}
