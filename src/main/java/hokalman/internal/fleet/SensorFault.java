package hokalman.internal.fleet;

import hokalman.internal.problem.Phrase;
import java.util.List;

/**
 * A fault of an asset's sensors, which is no damage.
 *
 * @param sensors two if they are swapped, and else one
 * @param members how many have it
 * @param first the name of the first of those
 */
public record SensorFault(
    String asset, Kind kind, List<String> sensors, int members, String first) {
  /** summary.json has these words in lower case. */
  public enum Kind {
    DEAD,
    SWAPPED,
    REVERSED
  }

  String describe() {
    String whose = asset.isEmpty() ? "" : " of '" + asset + "'";
    return "Sensor%s, in %s, first in '%s'. That is no damage: check the %s."
        .formatted(
            switch (kind) {
              case DEAD ->
                  " '%s'%s no longer shows the modes that the others show"
                      .formatted(sensors.get(0), whose);
              case SWAPPED ->
                  "s '%s' and '%s'%s are swapped".formatted(sensors.get(0), sensors.get(1), whose);
              case REVERSED -> " '%s'%s has its sign reversed".formatted(sensors.get(0), whose);
            },
            Phrase.count(members, "member"),
            first,
            kind == Kind.DEAD ? "sensor" : "cables");
  }
}
