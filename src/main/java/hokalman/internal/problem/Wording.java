package hokalman.internal.problem;

/** How a front end spells the settings that a message names. */
@FunctionalInterface
public interface Wording {
  /** For logs and stack traces, which belong to no front end. */
  Wording PLAIN = (setting, value) -> value.isEmpty() ? setting.name() : setting + "=" + value;

  /** {@code value} is empty where the message names the setting alone. */
  String of(Setting setting, String value);
}
