package hokalman.internal.cli;

import hokalman.internal.assess.Gates;
import hokalman.internal.assess.Verdict;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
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
      description = "Gate on drift from this model or fleet.")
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

  @Option(
      names = "--max-gain-shift",
      paramLabel = "REL",
      description = "Gate: how far a steady-state gain may move from the baseline's.")
  @Nullable Double maxGainShift;

  @Option(
      names = "--require-verdict",
      paramLabel = "good|check",
      description = "Gate: the verdict must be this or better.")
  Verdict.@Nullable Grade requireVerdict;

  Gates gates() {
    if (baseline == null
        && baselineLatest == null
        && (maxFitDrop != null || maxFrequencyShift != null || maxGainShift != null)) {
      throw new BadInput(
          "--max-fit-drop, --max-frequency-shift and --max-gain-shift need a baseline. Give"
              + " --baseline or --baseline-latest.");
    }
    if (requireVerdict == Verdict.Grade.BAD) {
      throw new BadInput("--require-verdict bad would pass every model. Give good or check.");
    }
    return new Gates(
        minFit,
        requireStable,
        Objects.requireNonNullElse(maxFitDrop, Gates.DEFAULT_FIT_DROP),
        Objects.requireNonNullElse(maxFrequencyShift, Gates.DEFAULT_FREQUENCY_SHIFT),
        maxGainShift,
        requireVerdict);
  }

  /** The fixed baseline, and then the latest run that has such a file. */
  List<String> baselines(Session session, String out, String file) {
    Optional<String> latest =
        Optional.ofNullable(baselineLatest)
            .flatMap(
                folder -> RunFolder.latestGood(session.storage(), session.path(folder), out, file));
    if (baselineLatest != null && latest.isEmpty()) {
      session
          .warnings()
          .add(
              Concern.NOTE,
              "%s holds no earlier good run, so drift was not checked. The next run can use this"
                  + " one.",
              session.path(baselineLatest));
    }
    return Stream.concat(Stream.ofNullable(baseline).map(session::path), latest.stream()).toList();
  }
}
