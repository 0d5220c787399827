package hokalman.internal.cli;

import hokalman.internal.estimate.EstimateOptions;
import picocli.CommandLine.Option;

/** The options of the estimate of Markov parameters. */
final class EstimatorFlags {
  /** Whether the channels have offsets. */
  enum Offsets {
    FIT,
    NONE
  }

  /** Whether the channels are scaled to unit variance inside. */
  enum Weighting {
    AUTO,
    NONE
  }

  @Option(
      names = "--estimator",
      paramLabel = "auto|ols|observer",
      description = "ols regresses on past inputs, observer on past outputs too.")
  EstimateOptions.Family estimator = EstimateOptions.Family.AUTO;

  @Option(
      names = "--horizon",
      paramLabel = "auto|T",
      description = "The number of Markov parameters.")
  String horizon = "auto";

  @Option(
      names = "--observer-lags",
      paramLabel = "auto|N",
      description = "The past samples that the observer regresses on.")
  String lags = "auto";

  @Option(
      names = "--offsets",
      paramLabel = "fit|none",
      description = "none if zero inputs give zero outputs.")
  Offsets offsets = Offsets.FIT;

  @Option(
      names = "--scaling",
      paramLabel = "auto|none",
      description = "auto gives every channel the same weight, whatever its unit.")
  Weighting scaling = Weighting.AUTO;

  @Option(
      names = "--ridge",
      paramLabel = "LAMBDA",
      description = "The weight of the squared coefficients in the regression (0).")
  double ridge;

  EstimateOptions options(RecordFlags records, ModelFlags model) {
    return new EstimateOptions(
        estimator,
        Usage.autoOrNumber("--horizon", horizon),
        Usage.autoOrNumber("--observer-lags", lags),
        records.fromRest(),
        offsets == Offsets.FIT,
        scaling == Weighting.AUTO,
        ridge,
        model.feedthrough == ModelFlags.Feedthrough.ZERO);
  }
}
