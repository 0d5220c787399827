package hokalman.internal.io.records;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a record that the user chose; null for the default. Inputs and outputs are
 * comma-separated names, numbers from 1, ranges and globs. A time or rollout column of {@code none}
 * turns off the search for one. With inputs of {@code none}, every other column of numbers is an
 * output by default.
 *
 * @param references some of the outputs, which are also read as inputs of the same names
 * @param rpm a rotor's speed, read as the input after the references
 * @param each the column that divides a fleet's members; it acts as {@code rollout} does
 * @param covariates read as the last inputs
 */
public record RecordColumns(
    @Nullable String inputs,
    @Nullable String outputs,
    @Nullable String time,
    @Nullable String rollout,
    @Nullable String references,
    @Nullable String rpm,
    @Nullable String each,
    @Nullable String covariates)
    implements Serializable {
  public RecordColumns(
      @Nullable String inputs,
      @Nullable String outputs,
      @Nullable String time,
      @Nullable String rollout) {
    this(inputs, outputs, time, rollout, null, null, null, null);
  }

  /** The same outputs without inputs, and with these reference channels. */
  public RecordColumns ambient(@Nullable String chosen) {
    return new RecordColumns(
        ColumnChooser.NONE, outputs, time, rollout, chosen, rpm, each, covariates);
  }

  public RecordColumns withRotor(@Nullable String speed) {
    return new RecordColumns(inputs, outputs, time, rollout, references, speed, each, covariates);
  }

  public RecordColumns ofFleet(@Nullable String members, @Nullable String conditions) {
    return new RecordColumns(inputs, outputs, time, rollout, references, rpm, members, conditions);
  }

  /** How many covariates a list names, since each is named by itself. */
  public static int count(@Nullable String covariates) {
    return covariates == null ? 0 : covariates.split(",", -1).length;
  }

  /** A list that selects exactly these columns, whatever characters their names have. */
  public static String listOf(List<String> names) {
    return names.stream()
        .map(name -> '"' + name.replace("\"", "\"\"") + '"')
        .collect(Collectors.joining(","));
  }

  /** Whether the records are to be of outputs alone. */
  public boolean hasNoInputs() {
    return ColumnChooser.NONE.equals(inputs);
  }

  /** The refusal of output-only records by a command that needs inputs. */
  public static BadInput withoutInputs() {
    return new BadInput(
        "%s leaves the records without inputs, and a model from inputs to outputs needs at least"
            + " one. Name the columns that drive the system, or use ambient.",
        Setting.INPUTS.to(ColumnChooser.NONE));
  }
}
