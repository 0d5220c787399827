package hokalman.internal.identify;

import hokalman.internal.assess.ResidualTests;
import hokalman.internal.subspace.SharedModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The held-out score and the residual tests of Ho-Kalman's model, each found once and only if it is
 * asked for.
 */
final class RealizedScore {
  private final PreparedRecords data;
  private final RealizedModel realized;
  private final Scorer scorer;
  private @Nullable HeldOutScore filtered;

  private @Nullable List<ResidualTests> tests;

  RealizedScore(PreparedRecords data, RealizedModel realized, Scorer scorer) {
    this.data = data;
    this.realized = realized;
    this.scorer = scorer;
  }

  List<ResidualTests> tests() {
    if (tests == null) {
      tests = realized.tests(data);
    }
    return tests;
  }

  /**
   * The held-out score. A free simulation is scored beside the Kalman filter only if there are
   * rivals to compare it with, or a fold in which no input moves.
   */
  HeldOutScore score(boolean hasRivals) {

    if (!realized.isShared()) {
      return scorer.ofResiduals(this::residuals, true);
    }
    if (filtered == null) {
      filtered = filterScore();
    }
    return hasRivals || !scorer.folds().stream().allMatch(Fold::driven)
        ? filtered.withSimulationOf(scorer.ofResiduals(this::residuals, false), scorer.folds())
        : filtered;
  }

  /**
   * The simulation's residuals. The initial state is fitted to samples before the fold, since its
   * slow modes would otherwise follow a drift within the fold.
   */
  private double[][] residuals(Fold fold) {

    return RealizedModel.residuals(
        realized.without(fold.block()),
        realized.offsets(),
        data.sample(),
        r -> fold.fittedSamples(data.signals(), r, data.options().zeroInitialState()));
  }

  private HeldOutScore filterScore() {
    SharedModel model = realized.shared().orElseThrow();
    return scorer.ofFilters(
        RealizedModel.about(
                data.sample(),
                realized.offsets(),
                model.delays(),
                data.options().zeroInitialState())
            .segments()
            .collect(),
        fold ->
            (model.jackknife().isEmpty() ? model.whole() : model.jackknife().get(fold.block()))
                .predictor(),
        model.memory());
  }
}
