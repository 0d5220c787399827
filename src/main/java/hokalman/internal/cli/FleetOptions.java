package hokalman.internal.cli;

import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The options that make many models in one run.
 *
 * @param driven whether the models have inputs
 */
record FleetOptions(Settings settings, boolean driven) {
  FleetOptions {
    boolean fleet = isFleet(settings);
    if (!fleet && settings.has(Setting.MAX_FAILED)) {
      throw new BadInput("--max-failed is for a fleet. Give --each or --window.");
    }
    if (settings.has(Setting.MAX_DAMPING_SHIFT)
        && !(fleet && (settings.has(Setting.BASELINE) || settings.has(Setting.BASELINE_LATEST)))) {
      throw new BadInput(
          "--max-damping-shift is for a fleet's tracks. Give --each or --window, and a"
              + " --baseline.");
    }
    if (fleet && settings.get(Setting.DRY_RUN)) {
      throw new BadInput(
          "--dry-run plans one model. Give it one member's file, without --each and --window.");
    }
  }

  boolean isFleet() {
    return isFleet(settings);
  }

  private static boolean isFleet(Settings settings) {
    return settings.has(Setting.EACH) || settings.has(Setting.WINDOW);
  }

  /** Whether each file is a member, or is divided into members. */
  boolean byFile() {
    return settings.is(Setting.EACH, "file");
  }

  /** The column whose values are the members, if there is one. */
  @Nullable String column() {
    return byFile() ? null : settings.find(Setting.EACH);
  }

  /** The length of a member in seconds, if records are divided. */
  @Nullable Double window() {
    return settings.find(Setting.WINDOW);
  }

  int covariateCount() {
    return RecordColumns.count(settings.find(Setting.COVARIATES));
  }

  double maxFailed() {
    return Objects.requireNonNullElse(settings.find(Setting.MAX_FAILED), 0.0);
  }

  /** Whether the members are stretches of time, and not each an asset. */
  boolean stretches() {
    return window() != null || (column() == null && !filesAreAssets());
  }

  /**
   * Whether the members are files that nothing marks as stretches. A baseline may show them to be
   * assets.
   */
  boolean mayBeAssets() {
    return byFile() && window() == null && covariateCount() == 0;
  }

  /** If not, the files are stretches of one asset, or a column names the assets. */
  boolean filesAreAssets() {
    return byFile() && driven && covariateCount() == 0;
  }

  /** Adds the covariates to a request. Where members share a table, a hole refuses none of them. */
  RecordRequest request(RecordRequest plain) {
    RecordColumns columns = plain.columns();
    String column = column();
    if (column != null && columns.rollout() != null) {
      throw new BadInput(
          "--each %s already tells the experiments in a table apart. Leave out --rollout, or give"
              + " each member a file and --each file.",
          column);
    }
    RecordRequest request = plain.with(columns.ofFleet(column, settings.find(Setting.COVARIATES)));
    return column == null && window() == null ? request : request.with(request.repairs().forMany());
  }
}
