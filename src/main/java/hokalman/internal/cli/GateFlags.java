package hokalman.internal.cli;

import hokalman.internal.assess.Baseline;
import hokalman.internal.assess.Gates;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the quality gates. */
final class GateFlags {
  @Option(
      names = "--min-fit",
      paramLabel = "PERCENT",
      description = "Gate: the least fit of the worst output.")
  @Nullable Double minFit;

  @Option(names = "--require-stable", description = "Gate: the model must be stable.")
  boolean requireStable;

  @Option(
      names = "--baseline",
      paramLabel = "MODEL",
      description = "Gate on drift from this model.")
  @Nullable String baseline;

  @Option(
      names = "--baseline-latest",
      paramLabel = "DIR",
      description = "Gate on drift from the newest good run in this folder.")
  @Nullable String baselineLatest;

  @Option(
      names = "--max-fit-drop",
      paramLabel = "POINTS",
      description = "How far the baseline's fit may fall below the new model's (10).")
  @Nullable Double maxFitDrop;

  @Option(
      names = "--max-frequency-shift",
      paramLabel = "REL",
      description = "How far a physical mode may move from the baseline's (0.005).")
  @Nullable Double maxFrequencyShift;

  Gates gates() {
    if (baseline != null && baselineLatest != null) {
      throw new BadInput(
          "--baseline and --baseline-latest both name the baseline. Give one of them.");
    }
    if (baseline == null
        && baselineLatest == null
        && (maxFitDrop != null || maxFrequencyShift != null)) {
      throw new BadInput(
          "--max-fit-drop and --max-frequency-shift need a baseline. Give --baseline or"
              + " --baseline-latest.");
    }
    return new Gates(
        minFit,
        requireStable,
        Objects.requireNonNullElse(maxFitDrop, Gates.DEFAULT_FIT_DROP),
        Objects.requireNonNullElse(maxFrequencyShift, Gates.DEFAULT_FREQUENCY_SHIFT));
  }

  Optional<Baseline> baseline(Session session, String out) {
    Optional<String> path = Optional.ofNullable(baseline).map(session::path);
    if (baselineLatest != null) {
      path = RunFolder.latestGood(session.storage(), session.path(baselineLatest), out);
      if (path.isEmpty()) {
        session
            .warnings()
            .add(
                Concern.NOTE,
                "%s holds no earlier good run, so drift was not checked. The next run can use this"
                    + " one.",
                session.path(baselineLatest));
      }
    }
    return path.map(
        found -> new Baseline(found, ModelFile.read(session.storage(), found, session.warnings())));
  }
}
